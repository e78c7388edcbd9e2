// Food that falls, after a step's turns.
//
// In the dialects of 2014 the hexes are cut into as many runs as there are drops, starting from a random one, and a
// drop falls somewhere in each. So every hex is as likely as any other, and no two drops meet. In that of 2025 each
// drop may fall anywhere.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/critters/state.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels::critters {

/// How many of `turns` bring manna, if each does with a chance of 1 in `population`. One draw is laid against the sums
/// of the binomial distribution. There are no more turns than critters, so the first term is at least 1 in 4.
BIOTA_INLINE u64 manna_falls(RandomKey key, u64 turns, u64 population) {
  if (population <= 1) return turns;
  f64 term = 1;
  f64 power = 1 - 1 / f64(population);
  for (u64 rest = turns; rest > 0; rest /= 2, power *= power) term *= rest % 2 == 1 ? power : 1;
  f64 draw = Draws(key, 0, 1).unit();
  u64 falls = 0;
  for (; falls < turns && draw >= term && term > 0x1p-60; ++falls) {
    draw -= term;
    term *= f64(turns - falls) / (f64(falls + 1) * f64(population - 1));
  }
  return falls;
}

/// Where the drops of a step fall.
struct Manna {
  /// `population` is as the step began. Where manna is even, fractions of a drop are carried from step to step.
  BIOTA_INLINE Manna(const Laws& laws, RandomKey step_key, u64 step, u64 turns, u64 population)
      : key(step_key), hexes(u32(laws.map().hex_count())), may_repeat(laws.dialect.draws_manna_by_turn) {
    const u64 thousandths = laws.compatible || laws.manna_amount == 0 ? 0 : u64(hexes) * laws.manna_count;
    drops = may_repeat ? thousandths / 1000 * manna_falls(key, turns, population)
                       : (step % 1000 + 1) * thousandths / 1000 - step % 1000 * thousandths / 1000;
    start = Draws(key, drops).below(i32(hexes));
  }

  /// The first hex of a drop's run, counted from `start`.
  BIOTA_INLINE u32 run_start(u64 drop) const { return u32(drop * hexes / drops); }

  /// The number of a drop's hex, given the first of its draws, and where its run and the next one start.
  BIOTA_INLINE u32 hex_of(RandomBits bits, u32 first, u32 end) const {
    if (may_repeat) return scale_bits(bits, hexes);
    const u32 number = start + first + scale_bits(bits, end - first);
    return number < hexes ? number : number - hexes;
  }

  RandomKey key;
  u32 hexes;
  bool may_repeat;
  u64 drops;
  u32 start;
};

struct MannaFall {
  World world;
  Manna manna;
  /// If a single launch index has them all, it needs no atomic operations.
  u64 drops_per_index;
};

/// Adds food to a hex that has no critter, whatever other threads are adding.
BIOTA_INLINE void add_food_atomically(Hex& hex, i32 amount) {
  u64* const pair = reinterpret_cast<u64*>(&hex) + 1;
  for (u64 seen = 0;;) {
    Hex richer = Hex::of_ground(i32(seen >> 32));
    richer.add_food(amount);
    const u64 found = compare_and_swap(pair, seen, u64(richer.food) << 32 | u32(richer.energy));
    if (found == seen) return;
    seen = found;
  }
}

BIOTA_INLINE void land_manna(const MannaFall& fall, Spot spot) {
  const World& world = fall.world;
  Hex& hex = world.hexes[world.map.slot(spot)];
  u32* const word = world.planes.food + world.planes.layout.word_of(spot);
  const bool is_alone = fall.drops_per_index >= fall.manna.drops;
  if (hex.who != 0) return;
  if (fall.manna.may_repeat && !is_alone) {
    add_food_atomically(hex, world.laws.manna_amount);
  } else {
    hex.add_food(world.laws.manna_amount);
  }
  if (is_alone) {
    *word |= PlaneLayout::bit_of(spot);
  } else {
    atomic_or(word, PlaneLayout::bit_of(spot));
  }
}

BIOTA_INLINE void drop_manna(const MannaFall& fall, u64 index) {
  // A processor draws for a batch in one vector, and then waits for all of its hexes at once.
  constexpr i32 batch = on_cuda ? 1 : 32;
  const Map& map = fall.world.map;
  const Manna& manna = fall.manna;
  const u64 end = min((index + 1) * fall.drops_per_index, manna.drops);
  BIOTA_NO_UNROLL
  for (u64 first = index * fall.drops_per_index; first < end; first += batch) {
    RandomBits bits[batch];
    for (i32 i = 0; i < batch; ++i) bits[i] = Draws::first(manna.key, first + i);
    const i32 count = i32(min<u64>(batch, end - first));
    Spot spots[batch];
    u32 run = manna.run_start(first);
    for (i32 i = 0; i < count; ++i) {
      const u32 next_run = manna.run_start(first + i + 1);
      spots[i] = map.numbered(manna.hex_of(bits[i], run, next_run));
      run = next_run;
      prefetch_to_write(fall.world.hexes + map.slot(spots[i]));
    }
    for (i32 i = 0; i < count; ++i) land_manna(fall, spots[i]);
  }
}

}  // namespace biota::kernels::critters
