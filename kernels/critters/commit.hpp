// Ends a parallel step: the last write to each hex becomes its state, and the list is rebuilt from the survivors and
// the newborn. Between the two kernels the host scans `kept` into `places`.
#pragma once

#include "kernels/critters/parallel.hpp"

namespace biota::kernels::critters {

/// A hex's occupant among the critters and then their children.
BIOTA_INLINE u32 occupant_of(const World& world, Hex hex) {
  return hex.index() + ((hex.who & Hex::newborn) != 0 ? world.count : 0);
}

BIOTA_INLINE bool gave_birth(const Outcome& outcome) {
  return outcome.has(2, false) && (outcome.hexes[2].who & Hex::newborn) != 0;
}

/// A child that was killed at once still takes an id, and so a place.
BIOTA_INLINE void find_survivors(const ParallelStep& step, u64 index) {
  const World& world = step.world;
  if (!step.is_settled(*world.tally)) return;
  Outcome& outcome = step.outcomes[index];
  u32 final = 0;
  for (i32 write = 0; write < most_writes; ++write) {
    if (!outcome.has(write, false)) continue;
    const u32 slot = world.critters[index].slot + route_stride(world, outcome.routes[write]);
    if (step.as_of(world.count, slot, false) != outcome.hexes + write) continue;
    final |= 1U << write;
    if (!outcome.hexes[write].has_critter()) continue;
    const u32 occupant = occupant_of(world, outcome.hexes[write]);
    step.slots[occupant] = slot;
    if (occupant < world.count) step.kept[occupant] = 1;
  }
  outcome.final = u8(final);
  if (!outcome.has(0, false)) {
    atomic_add(&world.tally->missed_turns, 1);
    if (world.is_alive(u32(index))) atomic_add(&world.tally->forestalled_turns, 1);
  } else if (world.action_counts != nullptr) {
    atomic_add(world.action_counts + index % action_stripes * action_stripe_size +
                   action_number(step.attempts[index].choice.action),
               1);
  }
  step.kept[world.count + index] = gave_birth(outcome) ? 1 : 0;
}

BIOTA_INLINE void commit_turns(const ParallelStep& step, u64 index) {
  const World& world = step.world;
  if (!step.is_settled(*world.tally)) return;
  Critter critter = world.critters[index];
  const Outcome& outcome = step.outcomes[index];
  if (outcome.has(0, false)) note_rules_fired(critter, step.attempts[index].choice);
  for (u32 route = 0; route <= own_route; ++route) {
    if ((outcome.marked >> route & 1) != 0) store_alike(step.marks + (critter.slot + route_stride(world, route)), 0);
  }
  for (i32 write = 0; write < most_writes; ++write) {
    if ((outcome.final >> write & 1) == 0) continue;
    Hex hex = outcome.hexes[write];
    if (hex.has_critter()) hex.who = step.places[occupant_of(world, hex)] + 1;
    const u32 slot = critter.slot + route_stride(world, outcome.routes[write]);
    if ((hex.food > 0) != (world.hexes[slot].food > 0)) {
      const Spot spot = world.map.spot(slot);
      atomic_xor(world.planes.food + world.planes.layout.word_of(spot), PlaneLayout::bit_of(spot));
    }
    world.hexes[slot] = hex;
  }
  if (step.kept[index] != 0) {
    Critter& survivor = step.next_critters[step.places[index]] = critter;
    survivor.slot = step.slots[index];
  }

  const u32 survivors = step.places[world.count];
  const u32 child = world.count + u32(index);
  if (gave_birth(outcome)) {
    const Critter* mate =
        (outcome.hexes[2].who & Hex::by_mating) != 0 ? world.critters + outcome.hexes[1].index() : nullptr;
    enrol_child(world, step.next_critters, step.places[child], step.places[child] - survivors, step.slots[child],
                critter, mate, conceive(world, critter, mate));
  }
  if (index + 1 == world.count) {
    world.tally->critters = step.places[child] + step.kept[child];
    world.tally->births = step.places[child] + step.kept[child] - survivors;
  }
}

}  // namespace biota::kernels::critters
