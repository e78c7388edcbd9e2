// A queue of critters walking nose to tail would take a round for each. When only such chains are left, one thread
// follows them from link to link. Whatever it misses, the next round finds.
#pragma once

#include "kernels/critters/parallel.hpp"
#include "kernels/deadline.hpp"

namespace biota::kernels::critters {

/// The most turns that `follow_chains` tries, and so the most ticks of the clock that it uses.
constexpr u32 chain_budget = 1 << 14;

/// Calls `visit(slot)` for the hexes of the map within `radius` steps.
template <class Visit>
BIOTA_INLINE void for_each_hex_around(const Map& map, u32 slot, i32 radius, const Visit& visit) {
  const Spot centre = map.spot(slot);
  BIOTA_NO_UNROLL
  for (i32 column = -radius; column <= radius; ++column) {
    BIOTA_NO_UNROLL
    for (i32 row = max(-radius, column - radius); row <= min(radius, column + radius); ++row) {
      if (map.holds(centre.column + column, centre.row + row)) visit(slot + column * map.pitch() + row);
    }
  }
}

template <class Rules>
BIOTA_INLINE void follow_chains(const ParallelStep& step, u64 /*index*/) {
  const World& world = step.world;
  u32 waiting = u32(min<u64>(world.tally->changes - step.changes_before, ParallelStep::most_listed));
  u32 tries = 0;
  const Deadline deadline(world.thread_cycles);
  const auto must_stop = [&] { return tries == chain_budget || deadline.has_passed(); };
  while (waiting > 0 && !must_stop()) {
    const u32 link = step.changed[--waiting];
    for_each_hex_around(world.map, world.critters[link].slot, 3, [&](u32 slot) {
      const u32 turn = world.hexes[slot].index();
      if (!world.hexes[slot].has_critter() || turn <= link || must_stop() || !is_stale(step, turn)) return;
      try_turn<Rules>(step, turn, step.clock + tries++);
      if (publish(step, turn) && waiting < ParallelStep::most_listed) step.changed[waiting++] = turn;
    });
  }
  world.tally->retries += tries;
  world.tally->changed_at = step.clock + chain_budget - 1;
}

}  // namespace biota::kernels::critters
