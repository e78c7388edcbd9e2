// The cursor of a recursive-descent parser: looking ahead, expecting, failing, and bounding depth.
#pragma once

#include <string>
#include <vector>

#include <deque>
#include "base/text.hpp"
#include "dsl/common/lexer.hpp"

namespace biota::dsl {

/// Unwinds to a place where the parser can go on. The error has been reported.
struct SyntaxError {};

/// Unwinds the whole parse. The error has been reported.
struct ParseAbandoned {};

class TokenStream {
 public:
  static constexpr int max_nesting = 200;

  /// Counts one level of nesting while it lives.
  class Nesting {
   public:
    explicit Nesting(TokenStream& tokens);
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { --tokens_.depth_; }

   private:
    TokenStream& tokens_;
  };

  /// Tokens are read as they are looked at, so a parse that is abandoned costs nothing for the rest of the file.
  TokenStream(const Lexicon& lexicon, Diagnostics& diagnostics, std::uint32_t start = 0)
      : lexer_(lexicon, diagnostics, start), diagnostics_(diagnostics), any_case_(lexicon.any_case) {}

  /// A token is good while the stream lives.
  const Token& peek(std::size_t ahead = 0) const;
  const Token& previous() const { return at_ == 0 ? peek() : tokens_[at_ - 1]; }
  bool at(std::string_view text) const {
    return any_case_ ? equal_in_any_case(peek().text, text) : peek().text == text;
  }
  bool at_end() const { return peek().kind == TokenKind::end; }
  bool at_line_start() const;
  std::size_t position() const { return at_; }

  /// From the start of `first` to the end of the last token taken.
  Span since(Span first) const { return join(first, previous().span); }

  const Token& take();
  bool accept(std::string_view text);
  /// `context` ends the sentence "expected 'text' ...".
  const Token& expect(std::string_view text, std::string_view context);
  /// As `expect`, but one that is missing at the end of a line is reported there and then taken as read.
  void expect_terminator(std::string_view text, std::string_view context);

  /// Reports "expected WHAT, found ..." at the next token and throws a SyntaxError.
  [[noreturn]] void fail(std::string_view what, std::string help = "");
  [[noreturn]] void abandon(Span span, std::string message, std::string help = "");

  Diagnostics& diagnostics() { return diagnostics_; }

 private:
  mutable Lexer lexer_;
  mutable std::deque<Token> tokens_;
  Diagnostics& diagnostics_;
  bool any_case_;
  std::size_t at_ = 0;
  int depth_ = 0;
};

}  // namespace biota::dsl
