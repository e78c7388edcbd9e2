// The primitive operations of cell rules: their types, their meaning, and their spelling in kernel source.
#pragma once

#include <array>
#include <span>
#include <string>

#include "dsl/cell/value.hpp"

namespace biota::dsl::cell {

/// The int comparisons take booleans too. An operation on floats whose result is always exact serves both precisions.
/// Each of the others has a `single_` form. `single_unit` rounds a random number from [0, 1) down.
enum class Op : u8 {
  // clang-format off
  logical_not, logical_and, logical_or, equal, less, less_equal, greater, greater_equal, select,
  add, subtract, multiply, divide, remainder, negate, abs, min, max,
  bit_and, bit_or, bit_xor, bit_not, shift_left, shift_right, rgb,
  to_float, floor, ceil, round, float_equal, float_less, float_less_equal, float_greater, float_greater_equal,
  float_add, float_subtract, float_multiply, float_divide, float_remainder, float_negate, float_abs,
  float_min, float_max, sqrt, pow, exp, log, log10, sin, cos, tan, asin, acos, atan, atan2, tanh,
  to_single, single_unit, single_floor, single_ceil, single_round, single_add, single_subtract, single_multiply,
  single_divide, single_sqrt, single_pow, single_exp, single_log, single_log10, single_sin, single_cos, single_tan,
  single_asin, single_acos, single_atan, single_atan2, single_tanh,
  // clang-format on
};

using Operands = std::array<Value, 3>;

struct OpInfo {
  Op op;
  std::string_view name;
  int arity;
  /// `select` has the type of its choices instead.
  Type result;
  /// Kernel source with `{}` for each operand. It may use an object `maths`: see kernels/maths.hpp.
  std::string_view pattern;
  /// Roughly, in machine instructions.
  int cost;
  Value (*apply)(const Operands&);
};

const OpInfo& info(Op op);

inline Value compute(Op op, const Operands& operands) { return info(op).apply(operands); }

/// The form of an operation on doubles that a program of that precision uses.
Op in_precision(Op op, Precision precision);
inline bool is_single(Op op) { return op >= Op::to_single; }
/// The other way.
Op on_doubles(Op op);

bool is_commutative(Op op);

/// Whether it is an operation to or from floats whose result moves one way only as any one operand grows. That holds
/// for finite operands, and a divisor that keeps its sign.
bool is_monotone(Op op);

/// Whether `VectorMaths` can meet a case of this operation that it cannot compute.
bool has_rare_case(Op op);

/// The operation in kernel source. The operands are names or literals.
std::string kernel_expression(Op op, std::span<const std::string> operands, bool last_is_constant);

}  // namespace biota::dsl::cell
