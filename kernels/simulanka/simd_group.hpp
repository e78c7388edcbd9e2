// Individuals that run a block together on the CPU, one in each lane of a vector. The code is from
// dsl/simulanka/print. A mask is all ones in the lanes that are at work. The others may hold anything, and are
// never used to find memory.
#pragma once

#include "kernels/simulanka/world.hpp"
#include "kernels/vectors.hpp"

namespace biota::kernels::simulanka {

constexpr i32 simd_width = BIOTA_VECTOR_BITS / 32;
using Ints = i32 __attribute__((vector_size(BIOTA_VECTOR_BITS / 8)));

namespace lanes {

/// Ints wrap, so they are added and multiplied as these.
using Words = u32 __attribute__((vector_size(BIOTA_VECTOR_BITS / 8)));

BIOTA_INLINE Ints all(i32 value) { return Ints{} + value; }

/// A bit for each lane of a mask.
BIOTA_INLINE u32 bits(Ints mask) {
#if BIOTA_VECTOR_BITS == 512 && defined(__AVX512DQ__)
  return __builtin_ia32_cvtd2mask512(mask);
#elif BIOTA_VECTOR_BITS == 256 && defined(__AVX__)
  return __builtin_ia32_movmskps256(__builtin_bit_cast(float __attribute__((vector_size(32))), mask));
#elif BIOTA_VECTOR_BITS == 128 && defined(__SSE__)
  return __builtin_ia32_movmskps(__builtin_bit_cast(float __attribute__((vector_size(16))), mask));
#else
  u32 found = 0;
  for (i32 lane = 0; lane < simd_width; ++lane) found |= u32(mask[lane] & 1) << lane;
  return found;
#endif
}
BIOTA_INLINE bool any(Ints mask) { return bits(mask) != 0; }

/// For a function without branches, which the compiler vectorises.
template <class Function, class... Arguments>
BIOTA_INLINE Ints in_every(const Function& function, Arguments... arguments) {
  i32 results[simd_width];
  BIOTA_NO_UNROLL
  for (i32 lane = 0; lane < simd_width; ++lane) results[lane] = function(arguments[lane]...);
  return __builtin_bit_cast(Ints, results);
}

/// For what has no vector form. The lanes outside the mask get 0.
template <class Function, class... Arguments>
BIOTA_INLINE Ints one_by_one(Ints mask, const Function& function, Arguments... arguments) {
  i32 results[simd_width] = {};
  for (u32 rest = bits(mask); rest != 0; rest &= rest - 1) {
    const i32 lane = __builtin_ctz(rest);
    results[lane] = function(arguments[lane]...);
  }
  return __builtin_bit_cast(Ints, results);
}

BIOTA_INLINE Ints add(Ints a, Ints b) { return Ints(Words(a) + Words(b)); }
BIOTA_INLINE Ints subtract(Ints a, Ints b) { return Ints(Words(a) - Words(b)); }
BIOTA_INLINE Ints multiply(Ints a, Ints b) { return Ints(Words(a) * Words(b)); }
BIOTA_INLINE Ints negate(Ints a) { return subtract(Ints{}, a); }
BIOTA_INLINE Ints min(Ints a, Ints b) { return b < a ? b : a; }
BIOTA_INLINE Ints max(Ints a, Ints b) { return b > a ? b : a; }
BIOTA_INLINE Ints abs(Ints a) { return max(a, negate(a)); }

BIOTA_INLINE Ints divide(Ints a, Ints b) {
  const Ints quotient = in_every([](i32 x, i32 y) { return i32(f64(x) / y); }, a, ((b == 0) | (b == -1)) ? all(1) : b);
  return b == -1 ? negate(a) : quotient & (b != 0);
}
BIOTA_INLINE Ints remainder(Ints a, Ints b) { return subtract(a, multiply(divide(a, b), b)) & (b != 0); }

BIOTA_INLINE Ints distance(Ints dx, Ints dy) {
  return in_every([](i32 x, i32 y) { return simulanka::distance(x, y); }, dx, dy);
}

BIOTA_BULKY inline Ints draw_between(RandomKey key, Ints entity, Ints number, Ints low, Ints high) {
  return in_every(
      [key](u32 who, u32 which, i32 from, i32 to) { return int_between(draw_bits(key, who, which), from, to); }, entity,
      number, low, high);
}

}  // namespace lanes

class SimdGroup {
 public:
  /// The world must have room for a whole SIMD group from `first`.
  BIOTA_INLINE SimdGroup(World& world, i32 first, i32 last, RandomKey key, i64 allowance)
      : self(lanes::in_every([first](i32 lane) { return first + lane; }, Counting{})),
        present(self <= last),
        world_(world),
        first_(first),
        key_(key),
        allowance_(lanes::all(i32(allowance))) {}

  BIOTA_INLINE Ints own(i32 column) const {
    Ints values;
    __builtin_memcpy(&values, &world_.at(column, first_), sizeof values);
    return values;
  }
  BIOTA_INLINE void set_own(i32 column, Ints mask, Ints values) const {
    const Ints blended = mask ? values : own(column);
    __builtin_memcpy(&world_.at(column, first_), &blended, sizeof blended);
  }
  BIOTA_INLINE Ints gather(i32 column, Ints mask, Ints slots) const {
    const i32* const words = &world_.at(column, 0);
    return lanes::in_every([words](i32 slot) { return words[slot]; }, slots & mask);
  }

  /// As `Draws::between`, with each individual's draws counted apart.
  BIOTA_INLINE Ints random(Ints mask, Ints low, Ints high) {
    const Ints values = lanes::draw_between(key_, self, drawn_, low, high);
    drawn_ = lanes::subtract(drawn_, mask);
    return values;
  }

  BIOTA_INLINE void spend(Ints mask, i32 cost) { allowance_ = lanes::max(allowance_ - (mask & cost), lanes::all(-1)); }
  /// Spends a turn of a `while`. If that was one too many, the world has failed.
  BIOTA_INLINE bool may_repeat(Ints mask) {
    spend(mask, 1);
    if (!lanes::any(mask & (allowance_ < 0))) return true;
    world_.lists.fail(Trouble::allowance);
    return false;
  }

  /// Counts what a loop over the environment saves, in turns of its body, beside running it for one individual at a
  /// time. A flat loop would then be vectorised across the others.
  BIOTA_INLINE void note_loop(Ints mask, bool is_flat) {
    const i64 turns = world_.count;
    saved +=
        count_ones(lanes::bits(mask)) * (is_flat ? turns / simd_width + turns % simd_width + 3 : turns / 2) - turns;
  }

  const Ints self;
  const Ints present;
  i64 saved = 0;

 private:
  struct Counting {
    BIOTA_INLINE i32 operator[](i32 lane) const { return lane; }
  };

  World& world_;
  i32 first_;
  RandomKey key_;
  Ints allowance_;
  Ints drawn_{};
};

/// Runs `block(group)` over the slots for as long as that pays, and gives the first slot that is left.
/// In a large world, a block whose loops are all flat gains nothing.
template <class Block>
BIOTA_INLINE i32 run_simd_groups(World& world, const SlotRange& range, bool has_only_flat_loops, const Block& block) {
  i32 slot = range.first;
  i64 saved = has_only_flat_loops && world.count > 16 * simd_width ? -1 : 0;
  while (saved >= 0 && range.last - slot + 1 >= least_simd_group(simd_width) &&
         slot + simd_width - 1 <= world.capacity() && !world.failed()) {
    SimdGroup group(world, slot, range.last, range.key, range.allowance);
    block(group);
    saved += group.saved;
    slot += simd_width;
  }
  return slot;
}

}  // namespace biota::kernels::simulanka
