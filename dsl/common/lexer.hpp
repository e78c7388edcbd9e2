// Splits text into words, numbers and symbols. The languages differ only in their Lexicon.
#pragma once

#include <string_view>
#include <vector>

#include <optional>
#include "base/diagnostics.hpp"

namespace biota::dsl {

enum class TokenKind { word, number, string, symbol, end };

/// A number is a digit and whatever letters, digits, point and exponent follow; the parser judges its form.
struct Token {
  TokenKind kind = TokenKind::end;
  std::string_view text;
  Span span;
};

struct Lexicon {
  /// Where one symbol starts another, the longer comes first.
  std::vector<std::string_view> symbols;
  /// A number is only digits, so a word may follow one without a space.
  bool plain_numbers = false;
  /// Text between double quotes on one line is a token, with its quotes. There are no escapes.
  bool strings = false;
  /// Keywords may be in any letter case.
  bool any_case = false;
};

/// Reads the diagnostics' source from `start` on, no further than is asked. `//` and `/* */` are comments.
class Lexer {
 public:
  Lexer(const Lexicon& lexicon, Diagnostics& diagnostics, std::uint32_t start = 0)
      : lexicon_(lexicon),
        diagnostics_(diagnostics),
        text_(diagnostics.source().text()),
        at_(start),
        last_end_(start) {}

  /// After the last, and once there are too many errors, it is of kind `end`.
  Token next();

 private:
  void scan(std::string_view rest);
  void scan_string(std::string_view rest);
  void scan_symbol(std::string_view rest);
  Span take(std::size_t length);
  void add(TokenKind kind, std::string_view text);

  const Lexicon& lexicon_;
  Diagnostics& diagnostics_;
  std::string_view text_;
  std::uint32_t at_;
  std::uint32_t last_end_;
  std::optional<Token> found_;
};

}  // namespace biota::dsl
