// Counter-based random numbers: a draw is a pure function of the seed and of who draws when.
// The generator is Threefry-2x32 (Salmon, Moraes, Dror and Shaw, 2011). It needs only 32-bit adds, rotations and
// exclusive ors, which every SIMD unit and GPU runs at full rate.
#pragma once

#include "kernels/wide_float.hpp"

namespace biota::kernels {

struct RandomBits {
  u32 first;
  u32 second;
};
using RandomKey = RandomBits;

/// Turns `count` counters (a, b) into their random bits. `Bits` is a u32 or a SIMD vector of them. The counters take
/// each round together, so that a processor has several chains of instructions to work on.
template <i32 rounds, class Bits, i32 count>
BIOTA_INLINE void threefry(RandomKey key, Bits (&a)[count], Bits (&b)[count]) {
  constexpr u64 rotations = 0x18'10'1d'11'06'1a'0f'0d;
  const u32 schedule[3] = {key.first, key.second, key.first ^ key.second ^ 0x1bd11bda};
  BIOTA_UNROLL
  for (i32 round = 0; round <= rounds; ++round) {
    const u32 rotation = rotations >> 8 * ((round + 7) % 8) & 31;
    BIOTA_UNROLL
    for (i32 i = 0; i < count; ++i) {
      if (round > 0) {
        a[i] += b[i];
        b[i] = (b[i] << rotation | b[i] >> (32 - rotation)) ^ a[i];
      }
      if (round % 4 == 0) {
        a[i] += schedule[round / 4 % 3];
        b[i] += schedule[(round / 4 + 1) % 3] + u32(round / 4);
      }
    }
  }
}

template <i32 rounds>
BIOTA_INLINE RandomBits threefry(RandomKey key, u32 a, u32 b) {
  u32 first[] = {a};
  u32 second[] = {b};
  threefry<rounds>(key, first, second);
  return {first[0], second[0]};
}

/// The fewest with which the generator passes the tests of BigCrush, by its authors' account.
constexpr i32 draw_rounds = 13;

/// An independent key for each value of `index`.
BIOTA_INLINE RandomKey derive_key(RandomKey parent, u64 index) {
  return threefry<20>(parent, u32(index), u32(index >> 32));
}

/// Each use of randomness has a stream of its own. The numbers are part of what a seed means: never change them.
enum class Stream : u32 {
  initialiser = 1,
  updater = 2,
  mapper = 3,
  critters = 4,
  placement = 5,
  simulanka = 6,
  evolu = 7,
  soup = 8,
  tournament = 9,
  search = 10
};

BIOTA_INLINE RandomKey stream_key(u64 seed, Stream stream) {
  return derive_key({u32(seed), u32(seed >> 32)}, u64(stream));
}

BIOTA_INLINE RandomBits draw_bits(RandomKey key, u32 a, u32 b) { return threefry<draw_rounds>(key, a, b); }

/// Uniform in [0, 1), with 52 random bits.
BIOTA_INLINE f64 unit_float(RandomBits bits) {
  return from_bits(bits_of(1.0) | u64(bits.first) << 20 | bits.second >> 12) - 1.0;
}

/// Uniform in 0..range-1 to within 2^-32, for a range that fits in 32 bits.
BIOTA_INLINE u32 scale_bits(RandomBits bits, u64 range) {
  return u32((bits.first * range + (bits.second * range >> 32)) >> 32);
}

/// Uniform in 0..bound-1, and 0 when the bound is under 1.
BIOTA_INLINE i32 int_below(RandomBits bits, i32 bound) { return i32(scale_bits(bits, u32(max(bound, 0)))); }

/// From `low` up to but not `high`, or `low` if there is no such number.
BIOTA_INLINE i32 int_between(RandomBits bits, i32 low, i32 high) {
  return add(low, i32(scale_bits(bits, u32(subtract(max(high, low), low)))));
}

/// The draws of one entity under one key, in turn.
class Draws {
 public:
  BIOTA_INLINE Draws(RandomKey key, u64 entity, u32 drawn = 0)
      : key_{key.first + u32(entity >> 32), key.second}, entity_(u32(entity)), drawn_(drawn) {}

  /// The bits of an entity's first draw, in a form that a loop over entities can vectorise.
  static BIOTA_INLINE RandomBits first(RandomKey key, u64 entity) {
    return draw_bits({key.first + u32(entity >> 32), key.second}, u32(entity), 0);
  }

  /// With this, another thread can go on with them.
  BIOTA_INLINE u32 drawn() const { return drawn_; }

  BIOTA_INLINE i32 below(i32 bound) { return int_below(next(), bound); }
  BIOTA_INLINE i32 between(i32 low, i32 high) { return int_between(next(), low, high); }
  BIOTA_INLINE f64 unit() { return unit_float(next()); }
  BIOTA_INLINE i32 any_int() { return i32(next().first); }
  BIOTA_INLINE bool coin() { return any_int() < 0; }

 private:
  /// Out of line on the CPU, where branching code draws in many places.
  static BIOTA_BULKY RandomBits draw(RandomKey key, u32 entity, u32 number) { return draw_bits(key, entity, number); }
  BIOTA_INLINE RandomBits next() { return draw(key_, entity_, drawn_++); }

  RandomKey key_;
  u32 entity_;
  u32 drawn_;
};

}  // namespace biota::kernels
