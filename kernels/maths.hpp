// The operations that have a rare, slow case, in two forms that give the same results.
// `Maths` takes a branch for the rare case. `VectorMaths` has no branch: it notes that it met one, and the caller
// then computes those cells again with `Maths`.
#pragma once

#include "kernels/exponential.hpp"
#include "kernels/single_maths.hpp"
#include "kernels/trigonometry.hpp"

namespace biota::kernels {

/// Whether `small_fmod` serves: a quotient under 2^26, and a divisor far from underflow and overflow.
BIOTA_INLINE bool is_small_fmod(f64 a, f64 b) {
  return both(fabs(a) < fabs(b) * 0x1p26, both(fabs(b) > 0x1p-900, fabs(b) < 0x1p900));
}

BIOTA_INLINE f64 small_fmod(f64 a, f64 b) {
  const Wide divisor = split(fabs(b));
  const f64 quotient = nearest_integer(fabs(a) / fabs(b));
  const f64 rest = (fabs(a) - quotient * divisor.high) - quotient * divisor.low;
  return times_sign_of(rest + select(rest < 0.0, fabs(b), 0.0), a);
}

/// Binary long division, in which every subtraction is exact.
BIOTA_INLINE f64 any_fmod(f64 a, f64 b) {
  f64 rest = fabs(a);
  const f64 divisor = fabs(b);
  if (!(rest < infinity() && divisor > 0.0)) return not_a_number();
  f64 multiple = divisor;
  while (multiple * 2.0 <= rest) multiple *= 2.0;
  while (rest >= divisor) {
    if (rest >= multiple) rest -= multiple;
    multiple *= 0.5;
  }
  return times_sign_of(rest, a);
}

struct Maths {
  static BIOTA_INLINE Angle angle(f64 x) { return is_small_angle(x) ? reduce_small_angle(x) : reduce_large_angle(x); }
  static BIOTA_INLINE single::Angle single_angle(f32 x) {
    return single::is_small_angle(x) ? single::reduce_small_angle(x) : single::narrowed(angle(x));
  }
  static BIOTA_INLINE f64 fmod(f64 a, f64 b) { return is_small_fmod(a, b) ? small_fmod(a, b) : any_fmod(a, b); }
  static BIOTA_INLINE i32 divide(i32 a, i32 b) { return kernels::divide(a, b); }
  static BIOTA_INLINE i32 remainder(i32 a, i32 b) { return kernels::remainder(a, b); }
};

struct VectorMaths {
  u64 met_rare_case = 0;

  BIOTA_INLINE Angle angle(f64 x) {
    met_rare_case |= select<u64>(is_small_angle(x), 0, 1);
    return reduce_small_angle(x);
  }
  BIOTA_INLINE single::Angle single_angle(f32 x) {
    met_rare_case |= select<u32>(single::is_small_angle(x), 0, 1);
    return single::reduce_small_angle(x);
  }
  BIOTA_INLINE f64 fmod(f64 a, f64 b) {
    met_rare_case |= select<u64>(is_small_fmod(a, b), 0, 1);
    return small_fmod(a, b);
  }
  static BIOTA_INLINE i32 divide(i32 a, i32 b) { return divide_as_floats(a, b); }
  static BIOTA_INLINE i32 remainder(i32 a, i32 b) {
    return select(b == 0, 0, subtract(a, multiply(divide_as_floats(a, b), b)));
  }
};

}  // namespace biota::kernels
