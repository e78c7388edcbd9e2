// exp, log, log10, tanh and pow. No two system libraries agree to the last bit, so these are our own.
// They are Taylor series after an exact range reduction, and have no branches.
#pragma once

#include "kernels/wide_float.hpp"

namespace biota::kernels {

// ln 2. The high part has 40 bits, so its product with any exponent is exact.
constexpr f64 ln2_high = 0x1.62e42fefa4p-1;
constexpr f64 ln2_low = -0x1.8432a1b0e2634p-43;

/// 2^k for a whole k in -1022..1023.
BIOTA_INLINE f64 power_of_two(f64 k) { return from_bits(bits_of(k + (integer_magic + 1023)) << 52); }

BIOTA_INLINE f64 wide_exp(Wide argument) {
  const f64 x = clamp(argument.high, -750.0, 710.0);
  const f64 k = nearest_integer(x * 0x1.71547652b82fep+0);
  const Wide r = exact_sum(x - k * ln2_high, argument.low - k * ln2_low);
  const f64 series = polynomial(r.high, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320,
                                1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800);
  const Wide head = exact_sum(1.0, r.high);
  const f64 reduced = head.high + (head.low + (r.high * r.high * series + r.low * head.high));
  // Scaling in two steps reaches both the subnormals and infinity.
  const f64 half = nearest_integer(k * 0.5);
  return reduced * power_of_two(half) * power_of_two(k - half);
}

/// The logarithm of a positive, finite number: e ln 2 + 2 atanh((m - 1) / (m + 1)), with m near 1.
BIOTA_INLINE Wide wide_log(f64 x) {
  const bool subnormal = x < 0x1p-1022;
  const u64 bits = bits_of(x * select(subnormal, 0x1p54, 1.0));
  const f64 mantissa = from_bits((bits & fraction_bits) | bits_of(1.0));
  const bool halve = mantissa > 0x1.6a09e667f3bcdp+0;
  const f64 m = mantissa * select(halve, 0.5, 1.0);
  const f64 biased = from_bits(bits >> 52 | bits_of(0x1p52)) - 0x1p52;
  const f64 e = biased - select(subnormal, 1077.0, 1023.0) + select(halve, 1.0, 0.0);

  const Wide divisor = exact_sum(m, 1.0);
  const f64 s = (m - 1.0) / divisor.high;
  const Wide back = exact_product(s, divisor.high);
  const f64 s_low = (((m - 1.0) - back.high) - back.low - s * divisor.low) / divisor.high;
  const f64 z = s * s;
  const f64 series = polynomial(z, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19,
                                2.0 / 21, 2.0 / 23);
  const Wide head = exact_sum(e * ln2_high, 2.0 * s);
  return exact_sum(head.high, head.low + (e * ln2_low + 2.0 * s_low * (1.0 + z)) + s * z * series);
}

/// `ordinary` where x is positive and finite, and otherwise the value that every logarithm has at x.
BIOTA_INLINE f64 with_log_limits(f64 x, f64 ordinary) {
  const f64 positive = select(x == infinity(), x, ordinary);
  return select(x > 0.0, positive, select(x == 0.0, -infinity(), not_a_number()));
}

BIOTA_INLINE f64 exp(f64 x) { return wide_exp({x, 0.0}); }
BIOTA_INLINE f64 log(f64 x) { return with_log_limits(x, wide_log(x).high); }
BIOTA_INLINE f64 log10(f64 x) {
  return with_log_limits(x, wide_product(wide_log(x), {0x1.bcb7b1526e50ep-2, 0x1.95355baaafad3p-57}).high);
}

/// Near zero the form with `exp` would cancel, so there it is x less (x cosh x - sinh x) / cosh x, by their series.
BIOTA_INLINE f64 tanh(f64 x) {
  const f64 a = fabs(x);
  const f64 z = a * a;
  const f64 gap = polynomial(z, 1.0 / 3, 1.0 / 30, 1.0 / 840, 1.0 / 45360, 1.0 / 3991680, 1.0 / 518918400,
                             1.0 / 93405312000, 1.0 / 22230464256000, 1.0 / 6758061133824000);
  const f64 cosh = polynomial(z, 1.0, 1.0 / 2, 1.0 / 24, 1.0 / 720, 1.0 / 40320, 1.0 / 3628800, 1.0 / 479001600,
                              1.0 / 87178291200, 1.0 / 20922789888000);
  const bool small = a < 0.75;
  const f64 shortfall = select(small, a * z * gap, 2.0) / select(small, cosh, exp(2.0 * a) + 1.0);
  return times_sign_of(select(small, a, 1.0) - shortfall, x);
}

BIOTA_INLINE bool is_whole(f64 magnitude) {
  return either(magnitude >= 0x1p52, (magnitude + 0x1p52) - 0x1p52 == magnitude);
}

/// Special cases follow C's `pow`.
BIOTA_INLINE f64 pow(f64 x, f64 y) {
  const f64 base = fabs(x);
  const Wide logarithm = wide_log(base);
  const f64 rough = y * with_log_limits(base, logarithm.high);
  const Wide product = exact_product(y, logarithm.high);
  const f64 low = select(fabs(rough) < 750.0, product.low + y * logarithm.low, 0.0);
  const f64 magnitude = select(both(base == 1.0, !is_nan(y)), 1.0, wide_exp({rough, low}));

  const bool whole = is_whole(fabs(y));
  const bool odd = both(whole, !is_whole(fabs(y) * 0.5));
  const bool imaginary = both(both(x < 0.0, base < infinity()), !whole);
  const f64 result = select(imaginary, not_a_number(), select(odd, times_sign_of(magnitude, x), magnitude));
  return select(either(y == 0.0, x == 1.0), 1.0, result);
}

}  // namespace biota::kernels
