#include "dsl/common/token_stream.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace biota::dsl {

TokenStream::Nesting::Nesting(TokenStream& tokens) : tokens_(tokens) {
  if (tokens.depth_ >= max_nesting) {
    tokens.abandon(tokens.peek().span, fmt::format("nesting is too deep: the limit is {} levels", max_nesting));
  }
  ++tokens.depth_;
}

const Token& TokenStream::peek(std::size_t ahead) const {
  while (tokens_.size() <= at_ + ahead) tokens_.push_back(lexer_.next());
  return tokens_[at_ + ahead];
}

bool TokenStream::at_line_start() const {
  return at_ == 0 ||
         diagnostics_.source().text({previous().span.end, peek().span.begin}).find('\n') != std::string::npos;
}

const Token& TokenStream::take() {
  const Token& token = peek();
  if (!at_end()) ++at_;
  return token;
}

bool TokenStream::accept(std::string_view text) {
  if (!at(text)) return false;
  take();
  return true;
}

const Token& TokenStream::expect(std::string_view text, std::string_view context) {
  if (!at(text)) fail(fmt::format("'{}' {}", text, context), suggestion(peek().text, {std::string(text)}));
  return take();
}

void TokenStream::expect_terminator(std::string_view text, std::string_view context) {
  if (!at(text) && (at_line_start() || at("}"))) {
    diagnostics_.error({previous().span.end, previous().span.end}, fmt::format("expected '{}' {}", text, context));
    return;
  }
  expect(text, context);
}

void TokenStream::fail(std::string_view what, std::string help) {
  const std::string found = at_end() ? "the end of the file" : fmt::format("'{}'", peek().text);
  diagnostics_.error(peek().span, fmt::format("expected {}, found {}", what, found)).help(std::move(help));
  if (at_end() || diagnostics_.saturated()) throw ParseAbandoned{};
  throw SyntaxError{};
}

void TokenStream::abandon(Span span, std::string message, std::string help) {
  diagnostics_.error(span, std::move(message)).help(std::move(help));
  throw ParseAbandoned{};
}

}  // namespace biota::dsl
