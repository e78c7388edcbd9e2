// Integer arithmetic and conversions, defined for every input and free of branches so that loops vectorise.
#pragma once

#include "kernels/platform.hpp"

namespace biota::kernels {

template <class T>
BIOTA_INLINE T select(bool condition, T yes, T no) {
  return condition ? yes : no;
}

/// With a NaN on either side, `min` and `max` give their first argument.
template <class T>
BIOTA_INLINE constexpr T min(T a, T b) {
  return b < a ? b : a;
}
template <class T>
BIOTA_INLINE constexpr T max(T a, T b) {
  return b > a ? b : a;
}
template <class T>
BIOTA_INLINE T clamp(T x, T lowest, T highest) {
  return min(max(x, lowest), highest);
}

/// `&&` and `||` without the branch.
BIOTA_INLINE bool both(bool a, bool b) { return a & b; }
BIOTA_INLINE bool either(bool a, bool b) { return a | b; }

BIOTA_INLINE i32 add(i32 a, i32 b) { return i32(u32(a) + u32(b)); }
BIOTA_INLINE i32 subtract(i32 a, i32 b) { return i32(u32(a) - u32(b)); }
BIOTA_INLINE i32 multiply(i32 a, i32 b) { return i32(u32(a) * u32(b)); }
BIOTA_INLINE i32 negate(i32 a) { return subtract(0, a); }
BIOTA_INLINE i32 abs(i32 a) { return select(a < 0, negate(a), a); }
BIOTA_INLINE i32 shift_left(i32 a, i32 count) { return i32(u32(a) << (count & 31)); }
BIOTA_INLINE i32 shift_right(i32 a, i32 count) { return i32(u32(a) >> (count & 31)); }

/// Truncates. A zero divisor gives 0, and the lowest int divided by -1 wraps.
BIOTA_INLINE i32 divide(i32 a, i32 b) { return b == 0 ? 0 : b == -1 ? negate(a) : a / b; }
BIOTA_INLINE i32 remainder(i32 a, i32 b) { return b == 0 || b == -1 ? 0 : a % b; }

/// The same as `divide`, for SIMD units, which divide floats only. A double holds the quotient closely enough
/// that truncating it is exact.
BIOTA_INLINE i32 divide_as_floats(i32 a, i32 b) {
  const i32 quotient = i32(f64(a) / f64(select(either(b == 0, b == -1), 1, b)));
  return select(b == 0, 0, select(b == -1, negate(a), quotient));
}

/// The remainder that is never negative, for a positive modulus.
BIOTA_INLINE i64 wrap(i64 x, i64 modulus) {
  if (u64(x) < u64(modulus)) return x;
  const i64 rest = x % modulus;
  return rest < 0 ? rest + modulus : rest;
}

/// Rounds towards minus infinity, for a positive divisor.
BIOTA_INLINE i64 floor_divide(i64 x, i64 divisor) { return (x < 0 ? x - divisor + 1 : x) / divisor; }
BIOTA_INLINE constexpr i64 ceil_divide(i64 x, i64 divisor) { return (x + divisor - 1) / divisor; }
BIOTA_INLINE constexpr i64 round_up(i64 x, i64 multiple) { return ceil_divide(x, multiple) * multiple; }

BIOTA_INLINE bool is_nan(f64 x) { return x != x; }

/// The nearest float that converts to an int. NaN becomes 0.
BIOTA_INLINE f64 saturate(f64 x) { return select(is_nan(x), 0.0, clamp(x, -2147483648.0, 2147483647.0)); }

BIOTA_INLINE i32 floor(f64 x) {
  const f64 inside = saturate(x);
  const f64 truncated = i32(inside);
  return i32(truncated - select(truncated > inside, 1.0, 0.0));
}
BIOTA_INLINE i32 ceil(f64 x) {
  const f64 inside = saturate(x);
  const f64 truncated = i32(inside);
  return i32(truncated + select(truncated < inside, 1.0, 0.0));
}
BIOTA_INLINE i32 round(f64 x) { return floor(x + 0.5); }

BIOTA_INLINE i32 rgb(i32 red, i32 green, i32 blue) {
  return clamp(red, 0, 255) << 16 | clamp(green, 0, 255) << 8 | clamp(blue, 0, 255);
}

}  // namespace biota::kernels
