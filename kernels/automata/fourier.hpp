// The discrete Fourier transform, for lengths whose factors are 2, 3 and 5, and that 16 divides.
//
// A float sum over a wide kernel has the bits that these very operations give it, so none may change. A back end may
// only choose how many lines it takes at once, and the order of butterflies that do not depend on each other.
//
// Both ways are in place. Decimation in frequency leaves the spectrum in a scrambled order, and decimation in time
// takes it in that order, so nothing is ever sorted. Both turn the same way: the inverse of a transform is that
// transform with the real and imaginary parts exchanged before and after.
#pragma once

#include "kernels/arithmetic.hpp"

namespace biota::kernels {

/// `Part` is a float, or a vector with one for each of several lines.
template <class Part>
struct alignas(sizeof(Part) <= sizeof(f64) ? 2 * sizeof(Part) : sizeof(Part)) Complex {
  Part re;
  Part im;

  BIOTA_INLINE Complex operator+(const Complex& other) const { return {re + other.re, im + other.im}; }
  BIOTA_INLINE Complex operator-(const Complex& other) const { return {re - other.re, im - other.im}; }
  template <class Other>
  BIOTA_INLINE Complex operator*(const Complex<Other>& other) const {
    return {re * other.re - im * other.im, re * other.im + im * other.re};
  }
  template <class Float>
  BIOTA_INLINE Complex scaled(Float factor) const {
    return {re * factor, im * factor};
  }
  BIOTA_INLINE Complex exchanged() const { return {im, re}; }
};

enum class Decimation { in_frequency, in_time };

/// Into how many parts a length is split. The last two splits are always into four.
BIOTA_INLINE constexpr i32 radix_of(i32 length) {
  constexpr i32 even_powers_of_two = 0x55555555;
  return length % 5 == 0 ? 5 : length % 3 == 0 ? 3 : (length & even_powers_of_two) != 0 ? 4 : 2;
}

/// Gives a - ib and a + ib.
template <class Part>
BIOTA_INLINE void conjugate_pair(Complex<Part> a, Complex<Part> b, Complex<Part>& first, Complex<Part>& second) {
  first = {a.re + b.im, a.im - b.re};
  second = {a.re - b.im, a.im + b.re};
}

template <class Float, class Part, i32 radix>
BIOTA_INLINE void small_transform(Complex<Part> (&x)[radix]) {
  const Complex<Part> first = x[0];
  if constexpr (radix == 2) {
    x[0] = first + x[1];
    x[1] = first - x[1];
  } else if constexpr (radix == 3) {
    constexpr auto sine = Float(0x1.bb67ae8584caap-1);
    const Complex<Part> sum = x[1] + x[2];
    x[0] = first + sum;
    conjugate_pair(first - sum.scaled(Float(0.5)), (x[1] - x[2]).scaled(sine), x[1], x[2]);
  } else if constexpr (radix == 4) {
    const Complex<Part> even = first + x[2];
    const Complex<Part> odd = x[1] + x[3];
    conjugate_pair(first - x[2], x[1] - x[3], x[1], x[3]);
    x[0] = even + odd;
    x[2] = even - odd;
  } else {
    // Of one and of two fifths of a turn.
    constexpr auto cos1 = Float(0x1.3c6ef372fe95p-2);
    constexpr auto cos2 = Float(-0x1.9e3779b97f4a8p-1);
    constexpr auto sin1 = Float(0x1.e6f0e134454ffp-1);
    constexpr auto sin2 = Float(0x1.2cf2304755a5ep-1);
    const Complex<Part> outer = x[1] + x[4];
    const Complex<Part> inner = x[2] + x[3];
    const Complex<Part> outer_gap = x[1] - x[4];
    const Complex<Part> inner_gap = x[2] - x[3];
    x[0] = first + (outer + inner);
    conjugate_pair(first + (outer.scaled(cos1) + inner.scaled(cos2)), outer_gap.scaled(sin1) + inner_gap.scaled(sin2),
                   x[1], x[4]);
    conjugate_pair(first + (outer.scaled(cos2) + inner.scaled(cos1)), outer_gap.scaled(sin2) - inner_gap.scaled(sin1),
                   x[2], x[3]);
  }
}

/// On `radix` values, `stride` apart. Value k is turned by `roots[k * turn]`, except in the innermost split.
template <Decimation decimation, i32 radix, bool is_innermost, class Part, class Float>
BIOTA_INLINE void butterfly(Complex<Part>* values, i32 stride, const Complex<Float>* roots, i32 turn) {
  const auto turned = [&](Complex<Part> value, i32 k, Decimation when) {
    return is_innermost || k == 0 || when != decimation ? value : value * roots[k * turn];
  };
  Complex<Part> x[radix];
  BIOTA_UNROLL
  for (i32 k = 0; k < radix; ++k) x[k] = turned(values[k * stride], k, Decimation::in_time);
  small_transform<Float>(x);
  BIOTA_UNROLL
  for (i32 k = 0; k < radix; ++k) values[k * stride] = turned(x[k], k, Decimation::in_frequency);
}

#ifndef __CUDACC_RTC__

template <Decimation decimation, i32 radix, class Part, class Float>
BIOTA_INLINE void split_line(Complex<Part>* line, i32 part, const Complex<Float>* roots, i32 root_step) {
  for (i32 j = 0; j < part; ++j) butterfly<decimation, radix, false>(line + j, part, roots, j * root_step);
}

/// Root k is exp(-2 pi i k / (length x root_step)). It goes depth first, so the short parts are done in cache.
template <Decimation decimation, class Part, class Float>
void transform_line(Complex<Part>* line, i32 length, const Complex<Float>* roots, i32 root_step = 1) {
  constexpr bool splits_first = decimation == Decimation::in_frequency;
  if (length == 16) {
    if (splits_first) split_line<decimation, 4>(line, 4, roots, root_step);
    for (i32 first = 0; first < length; first += 4) butterfly<decimation, 4, true>(line + first, 1, roots, 0);
    if (!splits_first) split_line<decimation, 4>(line, 4, roots, root_step);
    return;
  }
  const i32 radix = radix_of(length);
  const i32 part = length / radix;
  const auto transform_parts = [&] {
    for (i32 k = 0; k < radix; ++k) transform_line<decimation>(line + k * part, part, roots, root_step * radix);
  };
  if (!splits_first) transform_parts();
  if (radix == 2) split_line<decimation, 2>(line, part, roots, root_step);
  if (radix == 3) split_line<decimation, 3>(line, part, roots, root_step);
  if (radix == 4) split_line<decimation, 4>(line, part, roots, root_step);
  if (radix == 5) split_line<decimation, 5>(line, part, roots, root_step);
  if (splits_first) transform_parts();
}

#endif

}  // namespace biota::kernels
