// Arithmetic and elementary functions in single precision, the same to the last bit on every back end.
//
// They follow exponential.hpp and trigonometry.hpp, with shorter series. None uses a double, which a consumer GPU runs
// slowly, but for the reduction of a huge angle.
#pragma once

#include "kernels/trigonometry.hpp"

namespace biota::kernels::single {

#ifdef __CUDACC_RTC__
BIOTA_INLINE u32 bits_of(f32 x) { return __float_as_uint(x); }
BIOTA_INLINE f32 from_bits(u32 bits) { return __uint_as_float(bits); }
BIOTA_INLINE f32 sqrt(f32 x) { return __fsqrt_rn(x); }
BIOTA_INLINE f32 fabs(f32 x) { return ::fabsf(x); }
#else
BIOTA_INLINE u32 bits_of(f32 x) { return __builtin_bit_cast(u32, x); }
BIOTA_INLINE f32 from_bits(u32 bits) { return __builtin_bit_cast(f32, bits); }
BIOTA_INLINE f32 sqrt(f32 x) { return __builtin_sqrtf(x); }
BIOTA_INLINE f32 fabs(f32 x) { return __builtin_fabsf(x); }
#endif

BIOTA_INLINE f32 add(f32 a, f32 b) { return a + b; }
BIOTA_INLINE f32 subtract(f32 a, f32 b) { return a - b; }
BIOTA_INLINE f32 multiply(f32 a, f32 b) { return a * b; }
BIOTA_INLINE f32 divide(f32 a, f32 b) { return a / b; }

/// A random number from [0, 1), rounded down so that it stays below 1.
BIOTA_INLINE f32 from_unit(f64 x) { return f32(i32(x * 0x1p24)) * 0x1p-24F; }

using Wide = WideOf<f32>;

constexpr u32 sign_bit = 1U << 31;
constexpr f32 integer_magic = 0x1.8p23F;

BIOTA_INLINE f32 infinity() { return from_bits(0x7f800000); }
BIOTA_INLINE f32 not_a_number() { return from_bits(0x7fc00000); }
BIOTA_INLINE f32 times_sign_of(f32 x, f32 other) { return from_bits(bits_of(x) ^ (bits_of(other) & sign_bit)); }
BIOTA_INLINE f32 nearest_integer(f32 x) { return (x + integer_magic) - integer_magic; }

/// The highest int is no float, so what is above it is set apart.
BIOTA_INLINE i32 to_int(f32 x, bool upward) {
  const f32 inside = select(x != x, 0.0F, clamp(x, -0x1p31F, 0x1.fffffep30F));
  const i32 truncated = i32(inside);
  const i32 rounded =
      upward ? truncated + select(f32(truncated) < inside, 1, 0) : truncated - select(f32(truncated) > inside, 1, 0);
  return select(x >= 0x1p31F, 0x7fffffff, rounded);
}
BIOTA_INLINE i32 floor(f32 x) { return to_int(x, false); }
BIOTA_INLINE i32 ceil(f32 x) { return to_int(x, true); }
BIOTA_INLINE i32 round(f32 x) { return floor(x + 0.5F); }

// ln 2. The high part has 15 bits, so its product with any exponent is exact.
constexpr f32 ln2_high = 0x1.62e4p-1F;
constexpr f32 ln2_low = 0x1.7f7d1cp-20F;

BIOTA_INLINE f32 power_of_two(f32 k) { return from_bits(bits_of(k + (integer_magic + 127)) << 23); }

BIOTA_INLINE f32 wide_exp(Wide argument) {
  const f32 x = clamp(argument.high, -105.0F, 89.0F);
  const f32 k = nearest_integer(x * 0x1.715476p+0F);
  const Wide r = exact_sum(x - k * ln2_high, argument.low - k * ln2_low);
  const f32 series = polynomial(r.high, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320);
  const Wide head = exact_sum(1.0F, r.high);
  const f32 reduced = head.high + (head.low + (r.high * r.high * series + r.low * head.high));
  const f32 half = nearest_integer(k * 0.5F);
  return reduced * power_of_two(half) * power_of_two(k - half);
}

BIOTA_INLINE Wide wide_log(f32 x) {
  const bool subnormal = x < 0x1p-126F;
  const u32 bits = bits_of(x * select(subnormal, 0x1p25F, 1.0F));
  const f32 mantissa = from_bits((bits & 0x7fffff) | bits_of(1.0F));
  const bool halve = mantissa > 0x1.6a09e6p+0F;
  const f32 m = mantissa * select(halve, 0.5F, 1.0F);
  const f32 e = f32(i32(bits >> 23)) - select(subnormal, 152.0F, 127.0F) + select(halve, 1.0F, 0.0F);

  const Wide divisor = exact_sum(m, 1.0F);
  const f32 s = (m - 1.0F) / divisor.high;
  const Wide back = exact_product(s, divisor.high);
  const f32 s_low = (((m - 1.0F) - back.high) - back.low - s * divisor.low) / divisor.high;
  const f32 z = s * s;
  const f32 series = polynomial(z, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11);
  const Wide head = exact_sum(e * ln2_high, 2.0F * s);
  return exact_sum(head.high, head.low + (e * ln2_low + 2.0F * s_low * (1.0F + z)) + s * z * series);
}

BIOTA_INLINE f32 with_log_limits(f32 x, f32 ordinary) {
  const f32 positive = select(x == infinity(), x, ordinary);
  return select(x > 0.0F, positive, select(x == 0.0F, -infinity(), not_a_number()));
}

BIOTA_INLINE f32 exp(f32 x) { return wide_exp({x, 0.0F}); }
BIOTA_INLINE f32 log(f32 x) { return with_log_limits(x, wide_log(x).high); }
BIOTA_INLINE f32 log10(f32 x) {
  return with_log_limits(x, wide_product(wide_log(x), {0x1.bcb7b2p-2F, -0x1.5b235ep-27F}).high);
}

BIOTA_INLINE f32 tanh(f32 x) {
  const f32 a = fabs(x);
  const f32 z = a * a;
  const f32 gap = polynomial(z, 1.0 / 3, 1.0 / 30, 1.0 / 840, 1.0 / 45360, 1.0 / 3991680);
  const f32 cosh = polynomial(z, 1.0, 1.0 / 2, 1.0 / 24, 1.0 / 720, 1.0 / 40320);
  const bool small = a < 0.75F;
  const f32 shortfall = select(small, a * z * gap, 2.0F) / select(small, cosh, exp(2.0F * a) + 1.0F);
  return times_sign_of(select(small, a, 1.0F) - shortfall, x);
}

BIOTA_INLINE bool is_whole(f32 magnitude) {
  return either(magnitude >= 0x1p23F, (magnitude + 0x1p23F) - 0x1p23F == magnitude);
}

BIOTA_INLINE f32 pow(f32 x, f32 y) {
  const f32 base = fabs(x);
  const Wide logarithm = wide_log(base);
  const f32 rough = y * with_log_limits(base, logarithm.high);
  const Wide product = exact_product(y, logarithm.high);
  const f32 low = select(fabs(rough) < 105.0F, product.low + y * logarithm.low, 0.0F);
  const f32 magnitude = select(both(base == 1.0F, y == y), 1.0F, wide_exp({rough, low}));

  const bool whole = is_whole(fabs(y));
  const bool odd = both(whole, !is_whole(fabs(y) * 0.5F));
  const bool imaginary = both(both(x < 0.0F, base < infinity()), !whole);
  const f32 result = select(imaginary, not_a_number(), select(odd, times_sign_of(magnitude, x), magnitude));
  return select(either(y == 0.0F, x == 1.0F), 1.0F, result);
}

constexpr f32 half_pi_high = 0x1.921fb6p+0F;
constexpr f32 half_pi_low = -0x1.777a5cp-25F;

struct Angle {
  u32 quadrant;
  Wide rest;
};

BIOTA_INLINE bool is_small_angle(f32 x) { return !both(fabs(x) >= 0x1p13F, fabs(x) < infinity()); }

/// pi/2 is in pieces of 11 bits.
BIOTA_INLINE Angle reduce_small_angle(f32 x) {
  const f32 shifted = x * 0x1.45f306p-1F + integer_magic;
  const f32 k = shifted - integer_magic;
  const Wide first = exact_sum(x - k * 0x1.92p+0F, k * -0x1.fb4p-12F);
  const Wide second = exact_sum(first.high, k * -0x1.444p-24F);
  const Wide third = exact_sum(second.high, k * -0x1.68cp-39F);
  const Wide rest = exact_sum(third.high, (first.low + second.low + third.low) - k * 0x1.1a6264p-54F);
  return {bits_of(shifted), {select(x == 0.0F, x, rest.high), rest.low}};
}

BIOTA_INLINE Angle narrowed(kernels::Angle angle) {
  const f32 high = f32(angle.rest.high);
  return {u32(angle.quadrant), {high, f32(angle.rest.high - high)}};
}

BIOTA_INLINE f32 sin_of(Angle angle) {
  const Wide r = angle.rest;
  const f32 z = r.high * r.high;
  const f32 odd = polynomial(z, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880);
  const f32 sine = select(z == 0.0F, r.high, r.high + (r.high * z * odd + r.low * (1.0F - 0.5F * z)));
  const f32 even = polynomial(z, 1.0 / 24, -1.0 / 720, 1.0 / 40320, -1.0 / 3628800);
  const Wide head = exact_sum(1.0F, -0.5F * z);
  const f32 cosine = head.high + (head.low + (z * z * even - r.high * r.low));
  return from_bits(bits_of(select((angle.quadrant & 1) != 0, cosine, sine)) ^ (angle.quadrant & 2) << 30);
}
BIOTA_INLINE f32 cos_of(Angle angle) { return sin_of(Angle{angle.quadrant + 1, angle.rest}); }
BIOTA_INLINE f32 tan_of(Angle angle) { return sin_of(angle) / cos_of(angle); }

BIOTA_INLINE f32 atan(f32 x) {
  const f32 a = fabs(x);
  const bool steep = a > 2.4142137F;
  const bool gentle = a < 0.41421357F;
  const f32 t = select(gentle, a, select(steep, -1.0F, a - 1.0F)) / select(gentle, 1.0F, select(steep, a, a + 1.0F));
  const f32 turn = select(gentle, 0.0F, select(steep, 1.0F, 0.5F));
  const f32 z = t * t;
  const f32 series = polynomial(z, -1.0 / 3, 1.0 / 5, -1.0 / 7, 1.0 / 9, -1.0 / 11, 1.0 / 13, -1.0 / 15, 1.0 / 17);
  return times_sign_of(turn * half_pi_high + (t + (t * z * series + turn * half_pi_low)), x);
}

BIOTA_INLINE f32 atan2(f32 y, f32 x) {
  const f32 slope = select(fabs(y) == fabs(x), select(y == 0.0F, 0.0F, 1.0F), fabs(y / x));
  const f32 acute = atan(slope);
  const bool leftward = (bits_of(x) & sign_bit) != 0;
  return times_sign_of(select(leftward, 2.0F * half_pi_high - (acute - 2.0F * half_pi_low), acute), y);
}

BIOTA_INLINE f32 asin(f32 x) { return atan(x / sqrt((1.0F - x) * (1.0F + x))); }
BIOTA_INLINE f32 acos(f32 x) { return 2.0F * atan(sqrt((1.0F - x) / (1.0F + x))); }

}  // namespace biota::kernels::single
