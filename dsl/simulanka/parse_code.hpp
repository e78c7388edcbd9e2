// Parses statements and expressions.
#pragma once

#include "dsl/common/token_stream.hpp"
#include "dsl/simulanka/tree.hpp"

namespace biota::dsl::simulanka {

/// Keywords ignore case. `keyword` is in lower case.
bool is_keyword(const Token& token, std::string_view keyword);

/// A word that is not reserved.
const Token& parse_name(TokenStream& tokens, std::string_view what);
Node parse_expression(TokenStream& tokens);
/// Statements in braces. It goes on after an error in one of them.
Node parse_braces(TokenStream& tokens);

}  // namespace biota::dsl::simulanka
