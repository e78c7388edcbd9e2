// Sums and products of doubles without rounding error: the tools that the elementary functions are made with.
// They rely on every operation being rounded once, so fused multiply-add must be off wherever they are compiled.
#pragma once

#include "kernels/arithmetic.hpp"

namespace biota::kernels {

/// The number `high + low`, where `low` is below the last place of `high`.
struct Wide {
  f64 high;
  f64 low;
};

constexpr u64 sign_bit = u64(1) << 63;
constexpr u64 fraction_bits = (u64(1) << 52) - 1;

BIOTA_INLINE f64 infinity() { return from_bits(0x7ff0000000000000); }
BIOTA_INLINE f64 not_a_number() { return from_bits(0x7ff8000000000000); }

/// `x`, negated if the sign bit of `other` is set.
BIOTA_INLINE f64 times_sign_of(f64 x, f64 other) { return from_bits(bits_of(x) ^ (bits_of(other) & sign_bit)); }

/// Adding this leaves the nearest integer in the low bits of the sum, for magnitudes under 2^51.
constexpr f64 integer_magic = 0x1.8p52;
BIOTA_INLINE f64 nearest_integer(f64 x) { return (x + integer_magic) - integer_magic; }

/// Knuth's two-sum.
BIOTA_INLINE Wide exact_sum(f64 a, f64 b) {
  const f64 sum = a + b;
  const f64 b_part = sum - a;
  return {sum, (a - (sum - b_part)) + (b - b_part)};
}

/// Two halves of 26 bits each, whose products are exact.
BIOTA_INLINE Wide split(f64 x) {
  const f64 scaled = x * 134217729.0;
  const f64 high = scaled - (scaled - x);
  return {high, x - high};
}

/// Dekker's product.
BIOTA_INLINE Wide exact_product(f64 a, f64 b) {
  const Wide x = split(a);
  const Wide y = split(b);
  const f64 product = a * b;
  return {product, ((x.high * y.high - product) + x.high * y.low + x.low * y.high) + x.low * y.low};
}

BIOTA_INLINE Wide wide_product(Wide a, Wide b) {
  const Wide product = exact_product(a.high, b.high);
  return exact_sum(product.high, product.low + (a.high * b.low + a.low * b.high));
}

/// c0 + c1 x + c2 x^2 + ...
template <class... Higher>
BIOTA_INLINE f64 polynomial(f64 x, f64 c0, Higher... higher) {
  if constexpr (sizeof...(higher) == 0) {
    return c0;
  } else {
    return c0 + x * polynomial(x, higher...);
  }
}

}  // namespace biota::kernels
