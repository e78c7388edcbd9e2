#include "dsl/common/lexer.hpp"

#include <fmt/format.h>

#include <utility>
#include "base/encoding.hpp"
#include "base/text.hpp"

namespace biota::dsl {
namespace {

std::size_t word_length(std::string_view text) {
  std::size_t length = 0;
  while (length < text.size() && (is_letter(text[length]) || is_digit(text[length]))) ++length;
  return length;
}

std::size_t number_length(std::string_view text) {
  const auto at = [&](std::size_t i) { return i < text.size() ? text[i] : '\0'; };
  std::size_t length = word_length(text);
  if (at(1) == 'x' || at(1) == 'X') return length;
  if (at(length) == '.' && at(length + 1) != '.') length += 1 + word_length(text.substr(length + 1));
  const bool signed_exponent = (at(length - 1) == 'e' || at(length - 1) == 'E') &&
                               (at(length) == '-' || at(length) == '+') && is_digit(at(length + 1));
  return signed_exponent ? length + 1 + word_length(text.substr(length + 1)) : length;
}

}  // namespace

Token Lexer::next() {
  while (!found_ && at_ < text_.size() && !diagnostics_.saturated()) scan(text_.substr(at_));
  if (!found_) return {TokenKind::end, "", {last_end_, last_end_}};
  last_end_ = found_->span.end;
  return *std::exchange(found_, std::nullopt);
}

void Lexer::scan(std::string_view rest) {
  if (is_space(rest[0])) {
    take(1);
  } else if (rest.starts_with("//")) {
    take(std::min(rest.size(), rest.find('\n')));
  } else if (rest.starts_with("/*")) {
    const std::size_t close = rest.find("*/", 2);
    if (close == std::string_view::npos) diagnostics_.error({at_, at_ + 2}, "this comment is never closed");
    take(close == std::string_view::npos ? rest.size() : close + 2);
  } else if (is_letter(rest[0])) {
    add(TokenKind::word, rest.substr(0, word_length(rest)));
  } else if (lexicon_.strings && rest[0] == '"') {
    scan_string(rest);
  } else if (lexicon_.plain_numbers) {
    const std::string_view digits = rest.substr(0, rest.find_first_not_of("0123456789"));
    digits.empty() ? scan_symbol(rest) : add(TokenKind::number, digits);
  } else if (is_digit(rest[0]) || (rest.size() > 1 && rest[0] == '.' && is_digit(rest[1]))) {
    add(TokenKind::number, rest.substr(0, number_length(rest)));
  } else {
    scan_symbol(rest);
  }
}

void Lexer::scan_string(std::string_view rest) {
  const std::size_t end = std::min(rest.size(), rest.find_first_of("\"\n", 1));
  if (rest.substr(end).starts_with('"')) return add(TokenKind::string, rest.substr(0, end + 1));
  diagnostics_.error({at_, at_ + 1}, "this string is never closed");
  found_ = Token{TokenKind::string, "\"\"", take(end)};
}

void Lexer::scan_symbol(std::string_view rest) {
  for (const std::string_view symbol : lexicon_.symbols) {
    if (rest.starts_with(symbol)) return add(TokenKind::symbol, symbol);
  }
  const char32_t c = first_character(rest);
  // A word processor turns the two hyphens of an arrow into one dash.
  const bool arrow = plain_form(c) == "-" && rest.substr(utf8_length(rest)).starts_with('>');
  const Span span = take(utf8_length(rest) + (arrow ? 1 : 0));
  const std::string shown = c < ' ' || c == 0x7F ? "" : fmt::format("'{}' ", diagnostics_.source().text(span));
  Diagnostic& error = diagnostics_.error(span, fmt::format("unexpected character {}(U+{:04X})", shown, unsigned{c}));
  // Going on with the likely symbol spares the user the errors that its absence would cause.
  const std::string doubled(rest[0] == '&' || rest[0] == '|' ? 2 : 0, rest[0]);
  for (const std::string_view symbol : lexicon_.symbols) {
    if (symbol != (arrow ? "-->" : plain_form(c)) && symbol != doubled) continue;
    error.help(symbol == doubled
                   ? fmt::format("there are no operators on bits. To join two conditions, write '{}'", symbol)
                   : fmt::format("write '{}'", symbol));
    found_ = Token{TokenKind::symbol, symbol, span};
  }
}

Span Lexer::take(std::size_t length) {
  const std::uint32_t begin = at_;
  at_ += static_cast<std::uint32_t>(length);
  return {begin, at_};
}

void Lexer::add(TokenKind kind, std::string_view text) { found_ = Token{kind, text, take(text.size())}; }

}  // namespace biota::dsl
