// Parses statements and expressions.
#pragma once

#include "dsl/common/token_stream.hpp"
#include "dsl/simulanka/syntax.hpp"

namespace biota::dsl::simulanka {

/// Keywords ignore case. `keyword` is in lower case.
bool is_keyword(const Token& token, std::string_view keyword);

/// Of an arithmetic operator.
std::string_view symbol_of(Op op);

/// A word that is not reserved.
const Token& parse_name(TokenStream& tokens, std::string_view what);
Parsed parse_expression(TokenStream& tokens);
/// Statements in braces. It goes on after an error in one of them.
Parsed parse_braces(TokenStream& tokens);

}  // namespace biota::dsl::simulanka
