// The type rules of Hipster's operators.
#pragma once

#include "dsl/common/lexer.hpp"
#include "dsl/hipster/program.hpp"

namespace biota::dsl::hipster {

/// The operator applied to one, two or three checked operands, or an expression of unknown type after an error.
Expr check_operator(const Token& symbol, std::vector<Expr> operands, Diagnostics& diagnostics);

Expr unary(cell::Op op, Type type, Expr operand);

/// An int expression as a float, and any other as it is.
Expr widen(Expr expr);

}  // namespace biota::dsl::hipster
