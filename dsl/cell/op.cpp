#include "dsl/cell/op.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "kernels/maths.hpp"

namespace biota::dsl::cell {
namespace {

namespace k = kernels;
namespace s = kernels::single;

template <class T>
T as(Value value) {
  if constexpr (std::is_floating_point_v<T>) {
    return static_cast<T>(value.as_float());
  } else {
    return static_cast<T>(value.as_int());
  }
}

template <class T, auto function>
Value unary(const Operands& x) {
  return Value::of(function(as<T>(x[0])));
}

template <class T, auto function>
Value binary(const Operands& x) {
  return Value::of(function(as<T>(x[0]), as<T>(x[1])));
}

template <f64 (*function)(k::Angle)>
Value circular(const Operands& x) {
  return Value::of(function(k::Maths::angle(x[0].as_float())));
}

template <f32 (*function)(s::Angle)>
Value single_circular(const Operands& x) {
  return Value::of(function(k::Maths::single_angle(as<f32>(x[0]))));
}

Value choose(const Operands& x) { return x[0].as_bool() ? x[1] : x[2]; }
Value colour(const Operands& x) { return Value::of(k::rgb(x[0].as_int(), x[1].as_int(), x[2].as_int())); }
Value widen(const Operands& x) { return Value::of(static_cast<f64>(x[0].as_int())); }
Value to_single(const Operands& x) { return Value::of(static_cast<f32>(x[0].as_int())); }

constexpr Type boolean = Type::boolean;
constexpr Type integer = Type::integer;
constexpr Type real = Type::real;

constexpr OpInfo op_table[] = {
    {Op::logical_not, "not", 1, boolean, "!{}", 1, unary<bool, std::logical_not{}>},
    {Op::logical_and, "and", 2, boolean, "both({}, {})", 1, binary<bool, k::both>},
    {Op::logical_or, "or", 2, boolean, "either({}, {})", 1, binary<bool, k::either>},
    {Op::equal, "equal", 2, boolean, "{} == {}", 1, binary<i32, std::equal_to{}>},
    {Op::less, "less", 2, boolean, "{} < {}", 1, binary<i32, std::less{}>},
    {Op::less_equal, "less_equal", 2, boolean, "{} <= {}", 1, binary<i32, std::less_equal{}>},
    {Op::greater, "greater", 2, boolean, "{} > {}", 1, binary<i32, std::greater{}>},
    {Op::greater_equal, "greater_equal", 2, boolean, "{} >= {}", 1, binary<i32, std::greater_equal{}>},
    {Op::select, "select", 3, integer, "select({}, {}, {})", 1, choose},
    {Op::add, "add", 2, integer, "add({}, {})", 1, binary<i32, k::add>},
    {Op::subtract, "subtract", 2, integer, "subtract({}, {})", 1, binary<i32, k::subtract>},
    {Op::multiply, "multiply", 2, integer, "multiply({}, {})", 2, binary<i32, k::multiply>},
    {Op::divide, "divide", 2, integer, "maths.divide({}, {})", 10, binary<i32, k::divide>},
    {Op::remainder, "remainder", 2, integer, "maths.remainder({}, {})", 12, binary<i32, k::remainder>},
    {Op::negate, "negate", 1, integer, "negate({})", 1, unary<i32, k::negate>},
    {Op::abs, "abs", 1, integer, "abs({})", 1, unary<i32, k::abs>},
    {Op::min, "min", 2, integer, "min({}, {})", 1, binary<i32, k::min<i32>>},
    {Op::max, "max", 2, integer, "max({}, {})", 1, binary<i32, k::max<i32>>},
    {Op::bit_and, "bit_and", 2, integer, "{} & {}", 1, binary<i32, std::bit_and{}>},
    {Op::bit_or, "bit_or", 2, integer, "{} | {}", 1, binary<i32, std::bit_or{}>},
    {Op::bit_xor, "bit_xor", 2, integer, "{} ^ {}", 1, binary<i32, std::bit_xor{}>},
    {Op::bit_not, "bit_not", 1, integer, "~{}", 1, unary<i32, std::bit_not{}>},
    {Op::shift_left, "shift_left", 2, integer, "shift_left({}, {})", 1, binary<i32, k::shift_left>},
    {Op::shift_right, "shift_right", 2, integer, "shift_right({}, {})", 1, binary<i32, k::shift_right>},
    {Op::rgb, "rgb", 3, integer, "rgb({}, {}, {})", 9, colour},
    {Op::to_float, "to_float", 1, real, "f64({})", 2, widen},
    {Op::floor, "floor", 1, integer, "floor({})", 12, unary<f64, k::floor>},
    {Op::ceil, "ceil", 1, integer, "ceil({})", 12, unary<f64, k::ceil>},
    {Op::round, "round", 1, integer, "round({})", 14, unary<f64, k::round>},
    {Op::float_equal, "float_equal", 2, boolean, "{} == {}", 2, binary<f64, std::equal_to{}>},
    {Op::float_less, "float_less", 2, boolean, "{} < {}", 2, binary<f64, std::less{}>},
    {Op::float_less_equal, "float_less_equal", 2, boolean, "{} <= {}", 2, binary<f64, std::less_equal{}>},
    {Op::float_greater, "float_greater", 2, boolean, "{} > {}", 2, binary<f64, std::greater{}>},
    {Op::float_greater_equal, "float_greater_equal", 2, boolean, "{} >= {}", 2, binary<f64, std::greater_equal{}>},
    {Op::float_add, "float_add", 2, real, "{} + {}", 2, binary<f64, std::plus{}>},
    {Op::float_subtract, "float_subtract", 2, real, "{} - {}", 2, binary<f64, std::minus{}>},
    {Op::float_multiply, "float_multiply", 2, real, "{} * {}", 2, binary<f64, std::multiplies{}>},
    {Op::float_divide, "float_divide", 2, real, "{} / {}", 30, binary<f64, std::divides{}>},
    {Op::float_remainder, "float_remainder", 2, real, "maths.fmod({}, {})", 70, binary<f64, k::Maths::fmod>},
    {Op::float_negate, "float_negate", 1, real, "-{}", 2, unary<f64, std::negate{}>},
    {Op::float_abs, "float_abs", 1, real, "fabs({})", 2, unary<f64, k::fabs>},
    {Op::float_min, "float_min", 2, real, "min({}, {})", 2, binary<f64, k::min<f64>>},
    {Op::float_max, "float_max", 2, real, "max({}, {})", 2, binary<f64, k::max<f64>>},
    {Op::sqrt, "sqrt", 1, real, "sqrt({})", 40, unary<f64, k::sqrt>},
    {Op::pow, "pow", 2, real, "pow({}, {})", 400, binary<f64, k::pow>},
    {Op::exp, "exp", 1, real, "exp({})", 120, unary<f64, k::exp>},
    {Op::log, "log", 1, real, "log({})", 220, unary<f64, k::log>},
    {Op::log10, "log10", 1, real, "log10({})", 260, unary<f64, k::log10>},
    {Op::sin, "sin", 1, real, "sin_of(maths.angle({}))", 160, circular<k::sin_of>},
    {Op::cos, "cos", 1, real, "cos_of(maths.angle({}))", 160, circular<k::cos_of>},
    {Op::tan, "tan", 1, real, "tan_of(maths.angle({}))", 200, circular<k::tan_of>},
    {Op::asin, "asin", 1, real, "asin({})", 220, unary<f64, k::asin>},
    {Op::acos, "acos", 1, real, "acos({})", 220, unary<f64, k::acos>},
    {Op::atan, "atan", 1, real, "atan({})", 140, unary<f64, k::atan>},
    {Op::atan2, "atan2", 2, real, "atan2({}, {})", 190, binary<f64, k::atan2>},
    {Op::tanh, "tanh", 1, real, "tanh({})", 200, unary<f64, k::tanh>},
    {Op::to_single, "to_single", 1, real, "f32({})", 1, to_single},
    {Op::single_unit, "single_unit", 1, real, "single::from_unit({})", 6, unary<f64, s::from_unit>},
    {Op::single_floor, "single_floor", 1, integer, "single::floor({})", 6, unary<f32, s::floor>},
    {Op::single_ceil, "single_ceil", 1, integer, "single::ceil({})", 6, unary<f32, s::ceil>},
    {Op::single_round, "single_round", 1, integer, "single::round({})", 7, unary<f32, s::round>},
    {Op::single_add, "single_add", 2, real, "single::add({}, {})", 1, binary<f32, s::add>},
    {Op::single_subtract, "single_subtract", 2, real, "single::subtract({}, {})", 1, binary<f32, s::subtract>},
    {Op::single_multiply, "single_multiply", 2, real, "single::multiply({}, {})", 1, binary<f32, s::multiply>},
    {Op::single_divide, "single_divide", 2, real, "single::divide({}, {})", 10, binary<f32, s::divide>},
    {Op::single_sqrt, "single_sqrt", 1, real, "single::sqrt({})", 14, unary<f32, s::sqrt>},
    {Op::single_pow, "single_pow", 2, real, "single::pow({}, {})", 170, binary<f32, s::pow>},
    {Op::single_exp, "single_exp", 1, real, "single::exp({})", 45, unary<f32, s::exp>},
    {Op::single_log, "single_log", 1, real, "single::log({})", 85, unary<f32, s::log>},
    {Op::single_log10, "single_log10", 1, real, "single::log10({})", 105, unary<f32, s::log10>},
    {Op::single_sin, "single_sin", 1, real, "single::sin_of(maths.single_angle({}))", 70, single_circular<s::sin_of>},
    {Op::single_cos, "single_cos", 1, real, "single::cos_of(maths.single_angle({}))", 70, single_circular<s::cos_of>},
    {Op::single_tan, "single_tan", 1, real, "single::tan_of(maths.single_angle({}))", 85, single_circular<s::tan_of>},
    {Op::single_asin, "single_asin", 1, real, "single::asin({})", 70, unary<f32, s::asin>},
    {Op::single_acos, "single_acos", 1, real, "single::acos({})", 70, unary<f32, s::acos>},
    {Op::single_atan, "single_atan", 1, real, "single::atan({})", 45, unary<f32, s::atan>},
    {Op::single_atan2, "single_atan2", 2, real, "single::atan2({}, {})", 65, binary<f32, s::atan2>},
    {Op::single_tanh, "single_tanh", 1, real, "single::tanh({})", 75, unary<f32, s::tanh>},
};

/// Each operation on doubles that rounds, and its form in single precision.
constexpr std::pair<Op, Op> single_forms[] = {{Op::to_float, Op::to_single},
                                              {Op::floor, Op::single_floor},
                                              {Op::ceil, Op::single_ceil},
                                              {Op::round, Op::single_round},
                                              {Op::float_add, Op::single_add},
                                              {Op::float_subtract, Op::single_subtract},
                                              {Op::float_multiply, Op::single_multiply},
                                              {Op::float_divide, Op::single_divide},
                                              {Op::sqrt, Op::single_sqrt},
                                              {Op::pow, Op::single_pow},
                                              {Op::exp, Op::single_exp},
                                              {Op::log, Op::single_log},
                                              {Op::log10, Op::single_log10},
                                              {Op::sin, Op::single_sin},
                                              {Op::cos, Op::single_cos},
                                              {Op::tan, Op::single_tan},
                                              {Op::asin, Op::single_asin},
                                              {Op::acos, Op::single_acos},
                                              {Op::atan, Op::single_atan},
                                              {Op::atan2, Op::single_atan2},
                                              {Op::tanh, Op::single_tanh}};

constexpr bool table_is_in_order() {
  for (std::size_t i = 0; i < std::size(op_table); ++i) {
    if (static_cast<std::size_t>(op_table[i].op) != i) return false;
  }
  return op_table[std::size(op_table) - 1].op == Op::single_tanh;
}
static_assert(table_is_in_order());

}  // namespace

const OpInfo& info(Op op) { return op_table[static_cast<std::size_t>(op)]; }

Op in_precision(Op op, Precision precision) {
  if (precision == Precision::double_precision) return op;
  const auto* found = std::ranges::find(single_forms, op, &std::pair<Op, Op>::first);
  return found == std::end(single_forms) ? op : found->second;
}

Op on_doubles(Op op) {
  if (!is_single(op)) return op;
  const auto* found = std::ranges::find(single_forms, op, &std::pair<Op, Op>::second);
  return found == std::end(single_forms) ? op : found->first;
}

bool is_commutative(Op op) {
  switch (on_doubles(op)) {
    case Op::logical_and:
    case Op::logical_or:
    case Op::equal:
    case Op::add:
    case Op::multiply:
    case Op::min:
    case Op::max:
    case Op::bit_and:
    case Op::bit_or:
    case Op::bit_xor:
    case Op::float_equal:
    case Op::float_add:
    case Op::float_multiply: return true;
    default: return false;
  }
}

bool is_monotone(Op op) {
  switch (on_doubles(op)) {
    case Op::single_unit:
    case Op::to_float:
    case Op::floor:
    case Op::ceil:
    case Op::round:
    case Op::float_add:
    case Op::float_subtract:
    case Op::float_multiply:
    case Op::float_divide:
    case Op::float_negate:
    case Op::float_min:
    case Op::float_max: return true;
    default: return false;
  }
}

bool has_rare_case(Op op) {
  op = on_doubles(op);
  return op == Op::sin || op == Op::cos || op == Op::tan || op == Op::float_remainder;
}

std::string kernel_expression(Op op, std::span<const std::string> operands, bool last_is_constant) {
  // The compiler turns a known divisor into a multiplication, which beats any general way.
  if (last_is_constant && (op == Op::divide || op == Op::remainder))
    return fmt::format("{}({}, {})", info(op).name, operands[0], operands[1]);
  const auto operand = [&](std::size_t i) { return i < operands.size() ? operands[i] : ""; };
  return fmt::format(fmt::runtime(info(op).pattern), operand(0), operand(1), operand(2));
}

}  // namespace biota::dsl::cell
