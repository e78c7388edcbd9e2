// Circular functions and their inverses, the same to the last bit on every back end.
#pragma once

#include "kernels/wide_float.hpp"

namespace biota::kernels {

constexpr f64 half_pi_high = 0x1.921fb54442d18p+0;
constexpr f64 half_pi_low = 0x1.1a62633145c07p-54;

/// An angle as a number of right angles, of which only the low two bits count, and a rest within pi/4 of zero.
struct Angle {
  u64 quadrant;
  Wide rest;
};

/// Whether `reduce_small_angle` serves. Infinity and NaN pass through it as NaN.
BIOTA_INLINE bool is_small_angle(f64 x) { return !both(fabs(x) >= 0x1p26, fabs(x) < infinity()); }

/// Cody and Waite's reduction: pi/2 in pieces of 27 bits, each of which multiplies exactly.
BIOTA_INLINE Angle reduce_small_angle(f64 x) {
  const f64 shifted = x * 0x1.45f306dc9c883p-1 + integer_magic;
  const f64 k = shifted - integer_magic;
  const Wide first = exact_sum(x - k * 0x1.921fb54p+0, k * -0x1.10b461p-30);
  const Wide second = exact_sum(first.high, k * -0x1.a62633p-58);
  const Wide rest = exact_sum(second.high, (first.low + second.low) - k * 0x1.45c06e0e68948p-86);
  return {bits_of(shifted), {select(x == 0.0, x, rest.high), rest.low}};  // Sums lose the sign of -0.
}

/// The bits of 2/pi, after one word of zeros.
BIOTA_TABLE u32 two_over_pi[] = {0x00000000, 0xa2f9836e, 0x4e441529, 0xfc2757d1, 0xf534ddc0, 0xdb629599, 0x3c439041,
                                 0xfe5163ab, 0xdebbc561, 0xb7246e3a, 0x424dd2e0, 0x06492eea, 0x09d1921c, 0xfe1deb1c,
                                 0xb129a73e, 0xe88235f5, 0x2ebb4484, 0xe99c7026, 0xb45f7e41, 0x3991d639, 0x835339f4,
                                 0x9c845f8b, 0xbdf9283b, 0x1ff897ff, 0xde05980f, 0xef2f118b, 0x5a0a6d1f, 0x6d367ecf,
                                 0x27cb09b7, 0x4f463f66, 0x9e5fea2d, 0x7527bac7, 0xebe5f17b, 0x3d0739f7, 0x8a5292ea,
                                 0x6bfb5fb1, 0x1f8d5d08, 0x56033046, 0xfc7b6bab};

/// Payne and Hanek's reduction. The mantissa times the 192 bits of 2/pi that matter at this exponent is the angle
/// in right angles modulo 4: two whole bits and 190 of fraction.
BIOTA_INLINE Angle reduce_large_angle(f64 x) {
  const u64 bits = bits_of(fabs(x));
  const u64 mantissa = (bits & fraction_bits) | u64(1) << 52;
  const i32 first_bit = i32(bits >> 52) - 1075 + 30;
  const u32* words = two_over_pi + first_bit / 32;
  u32 limbs[6];
  u64 carry = 0;
  BIOTA_UNROLL
  for (i32 i = 5; i >= 0; --i) {
    const u64 window = u32((u64(words[i]) << 32 | words[i + 1]) >> (32 - first_bit % 32));
    const u64 low = window * u32(mantissa) + u32(carry);
    limbs[i] = u32(low);
    carry = (carry >> 32) + (low >> 32) + window * (mantissa >> 32);
  }
  const u32 quadrant = (limbs[0] + (1U << 29)) >> 30;
  f64 weight = 0x1p-30;
  Wide fraction = {f64(i32(limbs[0] - (quadrant << 30))) * weight, 0.0};
  BIOTA_UNROLL
  for (i32 i = 1; i < 5; ++i) {
    weight *= 0x1p-32;
    const Wide sum = exact_sum(fraction.high, f64(limbs[i]) * weight);
    fraction = {sum.high, fraction.low + sum.low};
  }
  const Wide rest = wide_product(fraction, {half_pi_high, half_pi_low});
  return x < 0.0 ? Angle{u64(0) - quadrant, {-rest.high, -rest.low}} : Angle{quadrant, rest};
}

BIOTA_INLINE f64 sin_near_zero(Wide r) {
  const f64 z = r.high * r.high;
  const f64 series = polynomial(z, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800,
                                -1.0 / 1307674368000, 1.0 / 355687428096000);
  return select(z == 0.0, r.high, r.high + (r.high * z * series + r.low * (1.0 - 0.5 * z)));
}

BIOTA_INLINE f64 cos_near_zero(Wide r) {
  const f64 z = r.high * r.high;
  const f64 series = polynomial(z, 1.0 / 24, -1.0 / 720, 1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600,
                                -1.0 / 87178291200, 1.0 / 20922789888000);
  const Wide head = exact_sum(1.0, -0.5 * z);
  return head.high + (head.low + (z * z * series - r.high * r.low));
}

BIOTA_INLINE f64 sin_of(Angle angle) {
  const f64 value = select((angle.quadrant & 1) != 0, cos_near_zero(angle.rest), sin_near_zero(angle.rest));
  return from_bits(bits_of(value) ^ (angle.quadrant & 2) << 62);
}
BIOTA_INLINE f64 cos_of(Angle angle) { return sin_of({angle.quadrant + 1, angle.rest}); }
BIOTA_INLINE f64 tan_of(Angle angle) { return sin_of(angle) / cos_of(angle); }

/// The magnitude is brought within tan(pi/8) of zero by turning through 0, pi/4 or pi/2.
BIOTA_INLINE f64 atan(f64 x) {
  const f64 a = fabs(x);
  const bool steep = a > 2.414213562373095;
  const bool gentle = a < 0.41421356237309503;
  const f64 t = select(gentle, a, select(steep, -1.0, a - 1.0)) / select(gentle, 1.0, select(steep, a, a + 1.0));
  const f64 turn = select(gentle, 0.0, select(steep, 1.0, 0.5));
  const f64 z = t * t;
  const f64 series = polynomial(z, -1.0 / 3, 1.0 / 5, -1.0 / 7, 1.0 / 9, -1.0 / 11, 1.0 / 13, -1.0 / 15, 1.0 / 17,
                                -1.0 / 19, 1.0 / 21, -1.0 / 23, 1.0 / 25, -1.0 / 27, 1.0 / 29, -1.0 / 31, 1.0 / 33,
                                -1.0 / 35, 1.0 / 37, -1.0 / 39, 1.0 / 41);
  return times_sign_of(turn * half_pi_high + (t + (t * z * series + turn * half_pi_low)), x);
}

/// The angle of the point (x, y), from -pi to pi. Zeros and infinities follow C's `atan2`.
BIOTA_INLINE f64 atan2(f64 y, f64 x) {
  const f64 slope = select(fabs(y) == fabs(x), select(y == 0.0, 0.0, 1.0), fabs(y / x));
  const f64 acute = atan(slope);
  const bool leftward = (bits_of(x) & sign_bit) != 0;
  return times_sign_of(select(leftward, 2.0 * half_pi_high - (acute - 2.0 * half_pi_low), acute), y);
}

BIOTA_INLINE f64 asin(f64 x) { return atan(x / sqrt((1.0 - x) * (1.0 + x))); }
BIOTA_INLINE f64 acos(f64 x) { return 2.0 * atan(sqrt((1.0 - x) / (1.0 + x))); }

}  // namespace biota::kernels
