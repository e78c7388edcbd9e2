// The grammar of expressions.
#pragma once

#include "dsl/common/token_stream.hpp"
#include "dsl/hipster/syntax.hpp"

namespace biota::dsl::hipster {

syntax::Expr parse_expression(TokenStream& tokens);

/// An expression in which a colon ends the label instead of naming a neighbour's field.
syntax::Expr parse_case_label(TokenStream& tokens);

syntax::Reference parse_reference(TokenStream& tokens);
syntax::Expr parse_call(TokenStream& tokens);
syntax::Coordinates parse_coordinates(TokenStream& tokens);

}  // namespace biota::dsl::hipster
