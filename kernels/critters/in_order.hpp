// A step as one loop over the critters. It is the faster way on a few cores, and for a small world.
#pragma once

#include "kernels/critters/turn.hpp"
#include "kernels/deadline.hpp"

namespace biota::kernels::critters {

/// The world as it stands.
struct InOrderView {
  const World& world;
  Critter& critter;
  u32& births;
  Hex* own;
  i32 forward;

  BIOTA_INLINE Hex see(u32 slot) const { return world.hexes[slot]; }
  BIOTA_INLINE Hex get(Target target) const { return own[steps_to(target) * forward]; }
  BIOTA_INLINE void put(Target target, Hex hex) const { own[steps_to(target) * forward] = hex; }
  BIOTA_INLINE void moved_to(Target target) const { critter.slot += steps_to(target) * forward; }
  BIOTA_INLINE i32 defense_of(Hex hex) const { return world.critters[hex.index()].attributes.defense; }

  BIOTA_INLINE u32 name_child(Target cradle, const Conception& child, const Critter* mate) const {
    enrol_child(world, world.critters, world.count + births, births, critter.slot + steps_to(cradle) * forward, critter,
                mate, child);
    return world.count + ++births;
  }

  BIOTA_INLINE void note_nearby(i32 /*direction*/) const {}
  BIOTA_INLINE void note_ahead(i32 /*distance*/) const {}

  template <i32 reach>
  BIOTA_INLINE i32 smell(u32 slot, i32 facing) const {
    return smell_from<reach>(*this, world, slot, facing).value;
  }
};

/// Turn order has nothing to do with place, so on a large map each turn would wait for memory several times.
/// A critter's hex is fetched well ahead, and then, once that tells which way it faces, the line that it looks along.
BIOTA_INLINE void prefetch_surroundings(const World& world, u32 index) {
  constexpr u32 lead = 4;
  if (index + 2 * lead >= world.count) return;
  prefetch_near(world.hexes + world.critters[index + 2 * lead].slot);
  prefetch_near(world.critters + min(index + 8 * lead, world.count));
  const Critter& soon = world.critters[index + lead];
  const Hex* own = world.hexes + soon.slot;
  const i32 forward = world.strides[own->direction()];
  BIOTA_UNROLL
  for (i64 distance = -1; distance <= near_reach; ++distance) {
    if (distance != 0) prefetch_near(own + distance * forward);
  }
  prefetch_near(world.programs[soon.program].code());
  prefetch_near(world.memory + soon.memory);
}

/// Moves a critter down the list, over the dead.
BIOTA_INLINE void move_down(const World& world, u32 from, u32 to) {
  if (from == to) return;
  if (world.is_alive(from)) world.hexes[world.critters[from].slot].who -= from - to;
  world.critters[to] = world.critters[from];
}

template <class Rules>
BIOTA_INLINE void take_turns_in_order(const World& world, u64 /*index*/) {
  const bool out_of_cache = world.count > 1000;
  const Deadline deadline(world.thread_cycles);
  const u32 first = world.tally->turns_taken;
  u32 kept = first > 0 ? world.tally->survivors : 0;
  u32 births = first > 0 ? u32(world.tally->births) : 0;
  for (u32 index = first; index < world.count; ++index) {
    if (index > first && deadline.has_passed()) {
      world.tally->turns_taken = index;
      world.tally->survivors = kept;
      world.tally->births = births;
      return;
    }
    if (out_of_cache) prefetch_surroundings(world, index);
    if (!world.is_alive(index)) continue;
    move_down(world, index, kept);
    Critter& critter = world.critters[kept++];
    Hex* own = world.hexes + critter.slot;
    InOrderView view{world, critter, births, own, world.strides[own->direction()]};
    critter.last_rule = take_turn<Rules>(world, view, critter, *own, world.memory + critter.memory);
  }
  for (u32 child = 0; child < births; ++child) move_down(world, world.count + child, kept + child);
  world.tally->turns_taken = 0;
  world.tally->critters = kept + births;
  world.tally->births = births;
  world.tally->missed_turns += world.count - kept;
}

}  // namespace biota::kernels::critters
