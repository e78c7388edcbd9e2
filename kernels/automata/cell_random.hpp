// What a cell's random numbers are. Every back end and layout must give just these, since they are what a seed means.
//
// Each generation has a key, from which `noise()`, `chance` and the priorities of swaps take keys of their own.
//
// `chance(p)` compares a random number of 32 bits with a threshold, p x 2^32. That number is laid out for bit planes.
// Of each 64 cells of a row, the 32 in even columns are a *group*, and so are the 32 in odd ones. One draw gives two
// words, which are two bits of the number of every cell of a group, starting from the top. The top bits nearly always
// decide the comparison, so a few draws serve a whole group. On a checkerboard every other group needs none.
#pragma once

#include "kernels/random.hpp"

namespace biota::kernels {

/// `generation()` counts modulo this, so that it can be added to a cell's coordinates without overflow.
constexpr i64 generation_period = i64(1) << 30;
BIOTA_INLINE i32 generation_number(u64 step) { return i32(step % generation_period); }

BIOTA_INLINE RandomKey noise_key(RandomKey generation, i32 call) {
  return {generation.first + u32(call), generation.second};
}
BIOTA_INLINE RandomKey chance_key(RandomKey generation, i32 site) {
  return {generation.first + u32(site), generation.second + 1};
}
BIOTA_INLINE RandomKey priority_key(RandomKey generation) { return {generation.first, generation.second + 2}; }

/// Call number `call` of the cell (x, y). It is a multiple of 2^-52.
BIOTA_INLINE f64 noise(RandomKey generation, i32 x, i32 y, i32 call) {
  return unit_float(draw_bits(noise_key(generation, call), u32(x), u32(y)));
}

/// Whether that is less than `bound`, which is such a multiple too, from 0 up to but not 1. It compares integers.
BIOTA_INLINE bool noise_below(RandomKey generation, i32 x, i32 y, i32 call, f64 bound) {
  const RandomBits bits = draw_bits(noise_key(generation, call), u32(x), u32(y));
  const u64 threshold = bits_of(bound + 1.0) << 12;
  const u32 high = u32(threshold >> 32);
  return either(bits.first < high, both(bits.first == high, bits.second < u32(threshold)));
}

/// Of the request that the cell (x, y) makes. The higher wins.
BIOTA_INLINE i32 swap_priority(RandomKey generation, i32 x, i32 y) {
  return i32(draw_bits(priority_key(generation), u32(x), u32(y)).first);
}

/// The groups of `chance` interleave this many ways, and each takes up to this many draws.
constexpr i32 chance_phases = 2;
constexpr i32 chance_draws = 16;

/// The first counter of a group's draw. The second is the row. Groups are numbered from the left, the even one first.
template <class Bits>
BIOTA_INLINE Bits chance_counter(Bits group, Bits draw) {
  return group + (draw << 26);
}

/// The numbers below this come true: none if p is NaN, and all 2^32 if it is 1.
BIOTA_INLINE f64 chance_bound(f64 p) { return p * 0x1p32 - 0.5; }
BIOTA_INLINE u64 chance_threshold(f64 p) {
  const f64 bound = chance_bound(p);
  if (!(bound > 0.0)) return 0;
  if (bound > 0x1p32 - 1.0) return u64(1) << 32;
  const u32 whole = u32(bound);
  return whole + (f64(whole) < bound ? 1 : 0);
}

/// For one cell. It draws only until the bits differ from the threshold's.
BIOTA_INLINE bool chance(RandomKey generation, i32 x, i32 y, i32 site, f64 p) {
  const u64 threshold = chance_threshold(p);
  if (u32(threshold) == 0) return threshold != 0;
  const u32 group = u32(x) / 64 * 2 + u32(x) % 2;
  const u32 bit = u32(x) / 2 % 32;
  BIOTA_NO_UNROLL
  for (u32 draw = 0; draw < chance_draws; ++draw) {
    const RandomBits words = draw_bits(chance_key(generation, site), chance_counter(group, draw), u32(y));
    const u32 drawn = (words.first >> bit & 1) << 1 | (words.second >> bit & 1);
    const u32 wanted = u32(threshold) >> (30 - 2 * draw) & 3;
    if (drawn != wanted) return drawn < wanted;
  }
  return false;
}

}  // namespace biota::kernels
