// Splits text into words, numbers and symbols. The languages differ only in their Lexicon.
#pragma once

#include <string_view>
#include <vector>

#include "dsl/common/diagnostics.hpp"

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
};

/// The tokens of the diagnostics' source from `start` on, then one of kind `end`. `//` and `/* */` are comments.
std::vector<Token> tokenise(const Lexicon& lexicon, Diagnostics& diagnostics, std::uint32_t start = 0);

}  // namespace biota::dsl
