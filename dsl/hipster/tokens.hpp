// Hipster's words, symbols and numbers.
#pragma once

#include <optional>

#include "dsl/common/token_stream.hpp"
#include "dsl/hipster/syntax.hpp"

namespace biota::dsl::hipster {

const Lexicon& lexicon();

/// `cell`, `me`, `case`, `of`, `otherwise` and `measure` are not keywords: a program may use them as names.
bool is_keyword(std::string_view word);
bool is_name(const Token& token);
std::optional<Type> type_named(std::string_view word);

/// `what` ends the sentence "expected ...".
syntax::Name expect_name(TokenStream& tokens, std::string_view what);

/// An int of up to 32 unsigned bits in any base, or a float.
std::optional<syntax::Literal> read_number(std::string_view text);

}  // namespace biota::dsl::hipster
