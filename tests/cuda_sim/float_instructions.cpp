// Arithmetic on floats and doubles. `fma`, and `add` and `mul` without a rounding mode, which ptxas may fuse, are left
// out on purpose: a kernel that has them would not give the same bits on a CPU, and so fails to load.
#include <cmath>
#include <functional>
#include <limits>

#include "tests/cuda_sim/instruction_set.hpp"

namespace biota::cuda_sim {
namespace {

template <class Float, class Operation>
Float arithmetic(Float a, Float b) {
  return Operation()(a, b);
}

template <class Float, class Comparison, bool if_unordered>
bool compare(Float a, Float b) {
  return std::isunordered(a, b) ? if_unordered : Comparison()(a, b);
}

template <class To, class From>
To converted(From value) {
  return static_cast<To>(value);
}

/// Saturates, where x86 gives the lowest int. NaN gives 0, but sets the top bit alone if either type has 64 bits.
template <class T, class Float>
T to_integer(Float value) {
  using Limits = std::numeric_limits<T>;
  if (std::isnan(value))
    return sizeof(Float) == 8 || sizeof(T) == 8 ? static_cast<T>(u64{1} << (8 * sizeof(T) - 1)) : 0;
  if (value <= static_cast<Float>(Limits::min())) return Limits::min();
  return value >= static_cast<Float>(Limits::max()) ? Limits::max() : static_cast<T>(value);
}

template <class Float>
class FloatInstructions {
 public:
  explicit FloatInstructions(InstructionSet& set) : set_(set) {}

  void add_all() {
    add<unchanged<Float>>("mov");
    add<choose>("selp");
    add<arithmetic<Float, std::plus<>>>("add.rn");
    add<arithmetic<Float, std::minus<>>>("sub.rn");
    add<arithmetic<Float, std::multiplies<>>>("mul.rn");
    add<arithmetic<Float, std::divides<>>>("div.rn");
    add<reciprocal>("rcp.rn");
    add<square_root>("sqrt.rn");
    add<negate>("neg");
    add<magnitude>("abs");
    add<with_sign>("copysign");
    add<least>("min");
    add<greatest>("max");
    add<truncated>("cvt.rzi." + type_name<Float>());
    add_comparison<std::equal_to<>>("eq");
    add_comparison<std::not_equal_to<>>("ne");
    add_comparison<std::less<>>("lt");
    add_comparison<std::less_equal<>>("le");
    add_comparison<std::greater<>>("gt");
    add_comparison<std::greater_equal<>>("ge");
    add<either_is_nan>("setp.nan");
    add<neither_is_nan>("setp.num");
    add_conversions<u16, i16, u32, i32, u64, i64>();
  }

  static bool either_is_nan(Float a, Float b) { return std::isunordered(a, b); }
  static bool neither_is_nan(Float a, Float b) { return !std::isunordered(a, b); }
  static Float negate(Float a) { return -a; }
  static Float magnitude(Float a) { return std::fabs(a); }
  static Float reciprocal(Float a) { return 1 / a; }
  static Float square_root(Float a) { return std::sqrt(a); }
  static Float truncated(Float a) { return std::trunc(a); }
  static Float with_sign(Float sign, Float a) { return std::copysign(a, sign); }
  static Float choose(Float yes, Float no, bool condition) { return condition ? yes : no; }

  /// A NaN is passed over, and -0 is below +0.
  static Float least(Float a, Float b) { return a == b && std::signbit(b) ? b : std::isnan(a) || b < a ? b : a; }
  static Float greatest(Float a, Float b) { return -least(-a, -b); }

 private:
  template <auto function>
  void add(const std::string& opcode) {
    Pure<function>::add(set_, opcode + "." + type_name<Float>());
  }

  template <class Comparison>
  void add_comparison(const std::string& name) {
    add<compare<Float, Comparison, false>>("setp." + name);
    add<compare<Float, Comparison, true>>("setp." + name + "u");
  }

  template <class... Integers>
  void add_conversions() {
    (Pure<converted<Float, Integers>>::add(set_, "cvt.rn." + type_name<Float>() + "." + type_name<Integers>()), ...);
    (add<to_integer<Integers, Float>>("cvt.rzi." + type_name<Integers>()), ...);
  }

  InstructionSet& set_;
};

}  // namespace

void add_float_instructions(InstructionSet& set) {
  FloatInstructions<f32>(set).add_all();
  FloatInstructions<f64>(set).add_all();
  Pure<converted<f64, f32>>::add(set, "cvt.f64.f32");
  Pure<converted<f32, f64>>::add(set, "cvt.rn.f32.f64");
}

}  // namespace biota::cuda_sim
