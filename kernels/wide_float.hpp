// Sums and products of floats without rounding error: the tools that the elementary functions are made with.
// They rely on every operation being rounded once, so fused multiply-add must be off wherever they are compiled.
#pragma once

#include "kernels/arithmetic.hpp"

namespace biota::kernels {

/// The number `high + low`, where `low` is below the last place of `high`.
template <class Float>
struct WideOf {
  Float high;
  Float low;
};
using Wide = WideOf<f64>;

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
template <class Float>
BIOTA_INLINE WideOf<Float> exact_sum(Float a, Float b) {
  const Float sum = a + b;
  const Float b_part = sum - a;
  return {sum, (a - (sum - b_part)) + (b - b_part)};
}

/// Two halves, whose products are exact.
template <class Float>
BIOTA_INLINE WideOf<Float> split(Float x) {
  const Float scaled = x * Float(sizeof(Float) == sizeof(f64) ? 0x1p27 + 1 : 0x1p12 + 1);
  const Float high = scaled - (scaled - x);
  return {high, x - high};
}

/// Dekker's product.
template <class Float>
BIOTA_INLINE WideOf<Float> exact_product(Float a, Float b) {
  const WideOf<Float> x = split(a);
  const WideOf<Float> y = split(b);
  const Float product = a * b;
  return {product, ((x.high * y.high - product) + x.high * y.low + x.low * y.high) + x.low * y.low};
}

template <class Float>
BIOTA_INLINE WideOf<Float> wide_product(WideOf<Float> a, WideOf<Float> b) {
  const WideOf<Float> product = exact_product(a.high, b.high);
  return exact_sum(product.high, product.low + (a.high * b.low + a.low * b.high));
}

/// c0 + c1 x + c2 x^2 + ...
template <class Float, class... Higher>
BIOTA_INLINE Float polynomial(Float x, f64 c0, Higher... higher) {
  if constexpr (sizeof...(higher) == 0) {
    return Float(c0);
  } else {
    return Float(c0) + x * polynomial(x, higher...);
  }
}

}  // namespace biota::kernels
