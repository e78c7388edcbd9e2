// Double-precision arithmetic. `fma`, and `add` and `mul` without a rounding mode, which ptxas may fuse, are left out
// on purpose: a kernel that has them would not give the same bits on a CPU, and so fails to load.
#include <cmath>
#include <functional>
#include <limits>

#include "tests/cuda_sim/instruction_set.hpp"

namespace biota::cuda_sim {
namespace {

template <class Operation>
f64 arithmetic(f64 a, f64 b) {
  return Operation()(a, b);
}

template <class Comparison, bool if_unordered>
bool compare(f64 a, f64 b) {
  return std::isunordered(a, b) ? if_unordered : Comparison()(a, b);
}

template <class Comparison>
void add_comparison(InstructionSet& set, const std::string& name) {
  Pure<compare<Comparison, false>>::add(set, "setp." + name + ".f64");
  Pure<compare<Comparison, true>>::add(set, "setp." + name + "u.f64");
}

bool either_is_nan(f64 a, f64 b) { return std::isunordered(a, b); }
bool neither_is_nan(f64 a, f64 b) { return !std::isunordered(a, b); }
f64 negate(f64 a) { return -a; }
f64 magnitude(f64 a) { return std::fabs(a); }
f64 reciprocal(f64 a) { return 1 / a; }
f64 square_root(f64 a) { return std::sqrt(a); }
f64 truncated(f64 a) { return std::trunc(a); }
f64 with_sign(f64 sign, f64 a) { return std::copysign(a, sign); }
f64 choose(f64 yes, f64 no, bool condition) { return condition ? yes : no; }

/// A NaN is passed over, and -0 is below +0.
f64 least(f64 a, f64 b) { return a == b && std::signbit(b) ? b : std::isnan(a) || b < a ? b : a; }
f64 greatest(f64 a, f64 b) { return -least(-a, -b); }

template <class T>
f64 from_integer(T value) {
  return static_cast<f64>(value);
}

/// Saturates, where x86 gives the lowest int. From a double, NaN sets the top bit alone.
template <class T>
T to_integer(f64 value) {
  using Limits = std::numeric_limits<T>;
  if (std::isnan(value)) return static_cast<T>(u64{1} << (8 * sizeof(T) - 1));
  if (value <= static_cast<f64>(Limits::min())) return Limits::min();
  return value >= static_cast<f64>(Limits::max()) ? Limits::max() : static_cast<T>(value);
}

template <class... Integers>
void add_float_conversions(InstructionSet& set) {
  (Pure<from_integer<Integers>>::add(set, "cvt.rn.f64." + type_name<Integers>()), ...);
  (Pure<to_integer<Integers>>::add(set, "cvt.rzi." + type_name<Integers>() + ".f64"), ...);
}

}  // namespace

void add_float_instructions(InstructionSet& set) {
  Pure<unchanged<f64>>::add(set, "mov.f64");
  Pure<choose>::add(set, "selp.f64");
  Pure<arithmetic<std::plus<>>>::add(set, "add.rn.f64");
  Pure<arithmetic<std::minus<>>>::add(set, "sub.rn.f64");
  Pure<arithmetic<std::multiplies<>>>::add(set, "mul.rn.f64");
  Pure<arithmetic<std::divides<>>>::add(set, "div.rn.f64");
  Pure<reciprocal>::add(set, "rcp.rn.f64");
  Pure<square_root>::add(set, "sqrt.rn.f64");
  Pure<negate>::add(set, "neg.f64");
  Pure<magnitude>::add(set, "abs.f64");
  Pure<with_sign>::add(set, "copysign.f64");
  Pure<least>::add(set, "min.f64");
  Pure<greatest>::add(set, "max.f64");
  Pure<truncated>::add(set, "cvt.rzi.f64.f64");
  add_comparison<std::equal_to<>>(set, "eq");
  add_comparison<std::not_equal_to<>>(set, "ne");
  add_comparison<std::less<>>(set, "lt");
  add_comparison<std::less_equal<>>(set, "le");
  add_comparison<std::greater<>>(set, "gt");
  add_comparison<std::greater_equal<>>(set, "ge");
  Pure<either_is_nan>::add(set, "setp.nan.f64");
  Pure<neither_is_nan>::add(set, "setp.num.f64");
  add_float_conversions<u16, i16, u32, i32, u64, i64>(set);
}

}  // namespace biota::cuda_sim
