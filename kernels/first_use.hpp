// What a GPU is asked to compute before it is trusted: a little of each kind of operation that kernels use. The host
// runs the same code, and the two must agree in every bit.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/maths.hpp"
#include "kernels/random.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels::first_use {

constexpr u32 block_threads = 64;

enum Subject : i32 { integers, floats, functions, warps, subject_count };

struct Params {
  /// One of each Subject for each launch index.
  u64* results;
  /// The sum of all the `integers`.
  u64* total;
};

BIOTA_INLINE RandomBits input_of(u32 index) { return derive_key({1, 2}, index); }

/// What a thread shows the others of its block.
BIOTA_INLINE u32 word_of(u32 index) { return input_of(index).first; }

#ifdef __CUDACC_RTC__
BIOTA_INLINE u32 mix_with_neighbours(u32 index) {
  BIOTA_SHARED u32 words[block_threads];
  const u32 own = words[index % block_threads] = word_of(index);
  block_barrier();
  constexpr u8 majority = 0xe8;
  return lop3<majority>(funnel_right(own, ~own, 7), from_lane_above(own, 1), words[~index % block_threads]);
}
#else
BIOTA_INLINE u32 mix_with_neighbours(u32 index) {
  const u32 shifted = word_of(index) >> 7 | ~word_of(index) << 25;
  const u32 above = word_of((index + 1) % warp_lanes == 0 ? index : index + 1);
  const u32 opposite = word_of(index ^ (block_threads - 1));
  return (shifted & above) | (shifted & opposite) | (above & opposite);
}
#endif

BIOTA_INLINE void compute(const Params& params, u64 index) {
  const RandomBits input = input_of(u32(index));
  const i32 a = i32(input.first);
  const i32 b = i32(input.second) >> index % 32;
  const f64 x = 40 * unit_float(input) + 0.5;
  const f64 y = f64(b) / 7 + 0.25;

  u64* results = params.results + index * subject_count;
  results[integers] = u64(u32(divide(a, b) ^ remainder(a, b) ^ shift_left(a, b))) << 32 |
                      u32(multiply(a, b) ^ floor(x * y) ^ count_ones(u32(a)) ^ int_below(input, b));
  // A fused multiply-add would change the first, and flushing tiny numbers to zero the last.
  results[floats] = bits_of(x * x - 1 / x) ^ bits_of(sqrt(x)) << 1 ^ bits_of(x * 0x1p-1060) << 2;
  results[functions] =
      bits_of(exp(x)) ^ bits_of(log(x)) << 1 ^ bits_of(sin_of(Maths::angle(y))) << 2 ^ bits_of(Maths::fmod(y, x)) << 3;
  results[warps] = mix_with_neighbours(u32(index));
  atomic_add(params.total, results[integers]);
}

}  // namespace biota::kernels::first_use
