// A step with a thread for each critter, by speculative execution. It gives exactly the result of taking turns in
// order.
//
// Every critter tries its turn at once, on the world as earlier critters are believed to leave it, and the outcomes
// are published. Then those whose reads have changed try again, and so on until no outcome changes. The first
// critter is right after one round, and each is right a round after all that really affect it, so this ends, and it
// ends in the sequential result. The rounds follow the longest chain of actual influence, whatever the turn order.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/critters/outcomes.hpp"

namespace biota::kernels::critters {

/// The critter that the child of `parent` in `hex` has for its other parent, or null.
BIOTA_INLINE const Critter* mate_of(const World& world, const Critter& parent, Hex child) {
  if ((child.who & Hex::by_mating) == 0) return nullptr;
  return world.critters + world.hexes[parent.slot + world.map.stride(world.hexes[parent.slot].direction())].index();
}

/// The world as one critter would find it at its turn. Its writes go to its own Attempt, and not to the map.
struct TentativeView {
  static constexpr bool has_fast_path = false;

  const ParallelStep& step;
  u32 turn;
  u32 slot;
  i32 facing;
  Outcome& outcome;
  Reads reads;
  /// What `get` gave for the critter's own hex, and last for any other. A hex is always read before it is written.
  Hex own_before;
  Hex other_before;
  /// Null to search for food here. Otherwise what the warp has found, or a guess: see warp_turns.hpp.
  const Scent* given_scent;
  bool has_smelt;

  BIOTA_INLINE u32 slot_of(Target target) const { return slot + steps_to(target) * step.world.strides[facing]; }
  BIOTA_INLINE Hex see(u32 where) const { return *step.as_of(turn, where, true); }

  BIOTA_INLINE Hex get(Target target) {
    reads.targets |= 1U << i32(target);
    const Hex hex = *step.as_of(turn, slot_of(target), false);
    return target == Target::own ? own_before = hex : other_before = hex;
  }

  BIOTA_INLINE void put(Target target, Hex hex) {
    const i32 write = min(i32(target), most_writes - 1);
    outcome.hexes[write] = hex;
    outcome.routes[write] = u8(route_to(target, facing));
    outcome.visible |= u32(!(target == Target::own ? hex.looks_like(own_before) : hex.looks_like(other_before)))
                       << write;
  }

  BIOTA_INLINE void moved_to(Target /*target*/) const {}

  BIOTA_INLINE i32 defense_of(Hex hex) const {
    const Critter& named = step.world.critters[hex.index()];
    if ((hex.who & Hex::newborn) == 0) return named.attributes.defense;
    return conceive(step.world, named, mate_of(step.world, named, hex)).attributes.defense;
  }

  BIOTA_INLINE u32 name_child(Target /*cradle*/, const Conception& /*child*/, const Critter* mate) const {
    return (turn + 1) | Hex::newborn | (mate != nullptr ? Hex::by_mating : 0);
  }

  BIOTA_INLINE void note_killing(u32 /*index*/) const {}

  template <class Rules>
  BIOTA_INLINE i32 smell(u32 /*slot*/, i32 /*facing*/) {
    const Scent scent =
        given_scent != nullptr ? *given_scent : smell_from<Rules>(step.world, TentativeFood{step, turn}, slot, facing);
    has_smelt = true;
    reads.smell_radius = u8(scent.radius);
    return scent.value;
  }

  BIOTA_INLINE void note_nearby(i32 direction) { reads.nearby |= 1U << direction; }
  BIOTA_INLINE void note_ahead(i32 distance) {
    if (distance <= near_reach) {
      reads.near_ahead |= 1U << distance;
    } else {
      reads.far_from = min(reads.far_from, distance);
      reads.far_to = max(reads.far_to, distance);
    }
  }
};

/// Whether anything that a critter read may have changed since it tried its turn.
BIOTA_INLINE bool is_stale(const ParallelStep& step, u32 turn) {
  const Map& map = step.world.map;
  const u32 slot = step.world.critters[turn].slot;
  const i32 forward = step.world.strides[step.attempts[turn].reads.facing];
  const Reads reads = step.attempts[turn].reads;
  const u32 time = step.attempts[turn].outcome.changed_at;
  bool stale = false;
  const auto looked_at = [&](u32 where) { stale = stale || step.changed_since(time, turn, where, true); };
  // Six bits of directions, then those of Targets, and then those of distances ahead.
  BIOTA_NO_UNROLL
  for (u32 rest = reads.nearby | reads.targets << 6 | reads.near_ahead << 10; rest != 0 && !stale; rest &= rest - 1) {
    const i32 bit = lowest_bit(rest);
    const i32 offset = bit < 6 ? step.world.strides[bit] : (bit < 10 ? steps_to(Target(bit - 6)) : bit - 10) * forward;
    stale = step.changed_since(time, turn, slot + offset, bit < 6 || bit >= 10);
  }
  BIOTA_NO_UNROLL
  for (i32 distance = reads.far_from; distance <= reads.far_to; ++distance) looked_at(slot + distance * forward);
  if (stale || reads.smell_radius == 0) return stale;
  const Spot centre = map.spot(slot);
  const i32 radius = reads.smell_radius;
  const PlaneLayout& layout = step.world.planes.layout;
  BIOTA_NO_UNROLL
  for (i32 row = (centre.row - radius) & ~31; row <= centre.row + radius; row += 32) {
    const u32 in_range = ~0U << max(centre.row - radius - row, 0) & ~0U >> max(row + 31 - centre.row - radius, 0);
    BIOTA_NO_UNROLL
    for (i32 column = centre.column - radius; column <= centre.column + radius; ++column) {
      for_each_hex_in(map, {column, row}, step.contested[layout.word_of({column, row})] & in_range,
                      [&](i32 /*bit*/, u32 where) { looked_at(where); });
    }
  }
  return stale;
}

/// An attempt's `changed_at` is when it was made. Gives whether the critter used its sense of smell.
template <class Rules>
BIOTA_INLINE bool try_turn(const ParallelStep& step, u32 turn, u32 time, const Scent* given_scent = nullptr) {
  const World& world = step.world;
  const Critter critter = world.critters[turn];
  Attempt& attempt = step.attempts[turn];
  attempt.outcome = {{}, {no_route, no_route, no_route}, 0, time, 0, 0, 0};
  attempt.reads = {0, 0, 0, 0, 0, max_int, 0};
  if (!world.is_alive(turn)) return false;

  TentativeView view{step, turn, critter.slot, world.hexes[critter.slot].direction(), attempt.outcome, attempt.reads};
  view.reads.facing = view.facing;
  view.given_scent = given_scent;
  const Hex self = view.get(Target::own);
  if (self.is_home_of(turn)) {
    i32* memory = step.next_memory + critter.memory;
    for (i32 i = 0; i < world.free_entries(critter); ++i) memory[i] = world.memory[critter.memory + i];
    const Choice choice = attempt.choice = choose_action<Rules, TentativeView>({world, view, critter, self, memory});
    Action<Rules, TentativeView>(world, view, critter, self).perform(choice);
  }
  attempt.reads = view.reads;
  return view.has_smelt;
}

BIOTA_INLINE bool differ(const Outcome& a, const Outcome& b, bool looks_only) {
  for (i32 write = 0; write < most_writes; ++write) {
    if (a.has(write, looks_only) != b.has(write, looks_only)) return true;
    if (!a.has(write, looks_only)) continue;
    if (a.routes[write] != b.routes[write]) return true;
    if (looks_only ? !a.hexes[write].looks_like(b.hexes[write]) : !a.hexes[write].equals(b.hexes[write])) return true;
  }
  return false;
}

/// Sets the dirty bits of the hexes that an outcome writes.
BIOTA_INLINE void announce(const ParallelStep& step, u32 home, const Outcome& outcome, bool looks_changed) {
  BIOTA_UNROLL
  for (i32 write = 0; write < most_writes; ++write) {
    if (!outcome.has(write, false)) continue;
    const u32 slot = home + route_stride(step.world, outcome.routes[write]);
    atomic_or(step.dirty + slot / 16, (looks_changed && outcome.has(write, true) ? 3U : 1U) << slot % 16 * 2);
  }
}

BIOTA_INLINE bool contests_food(const World& world, const Outcome& outcome, i32 write, u32 slot) {
  return outcome.has(write, true) && (outcome.hexes[write].food > 0) != (world.hexes[slot].food > 0);
}

/// Makes a critter's latest outcome visible to the others, and says whether it differs from the one before.
BIOTA_INLINE bool publish(const ParallelStep& step, u32 turn) {
  const u32 home = step.world.critters[turn].slot;
  Outcome next = step.attempts[turn].outcome;
  Outcome& shown = step.outcomes[turn];
  const bool looks_differ = next.changed_at == 0 || differ(next, shown, true);
  if (next.changed_at > 0) {
    if (!looks_differ && !differ(next, shown, false)) return false;
    next.looks_changed_at = looks_differ ? next.changed_at : shown.looks_changed_at;
    next.marked = shown.marked;
    announce(step, home, shown, looks_differ);
  }
  announce(step, home, next, looks_differ);
  BIOTA_UNROLL
  for (i32 write = 0; write < most_writes; ++write) {
    if (!next.has(write, false)) continue;
    const u32 mark = 1U << next.routes[write];
    next.marked |= mark;
    const u32 slot = home + route_stride(step.world, next.routes[write]);
    atomic_or(step.marks + slot, mark | (next.has(write, true) ? mark << visible_marks_shift : 0));
    if (contests_food(step.world, next, write, slot)) {
      const Spot spot = step.world.map.spot(slot);
      atomic_or(step.contested + step.world.planes.layout.word_of(spot), PlaneLayout::bit_of(spot));
    }
  }
  shown = next;
  return true;
}

/// A critter's part in getting a round ready. Gives whether it must try its turn.
BIOTA_INLINE bool begin_round(const ParallelStep& step, u32 turn) {
  const u64 share = ceil_divide(step.dirty_words, step.world.count);
  for (u64 word = turn * share; word < min<u64>((turn + 1) * share, step.dirty_words); ++word)
    step.next_dirty[word] = 0;
  if (step.clock == 0) {
    const u64 words = step.world.planes.layout.words();
    BIOTA_NO_UNROLL
    for (u64 word = turn; word < words; word += step.world.count) step.contested[word] = 0;
    step.kept[turn] = step.slots[turn] = step.slots[step.world.count + turn] = 0;
    if (turn == 0) step.world.tally->changed_at = 0;
    return true;
  }
  if (!is_stale(step, turn)) return false;
  atomic_add(&step.world.tally->retries, 1);
  return true;
}

/// For the CPU. A GPU has the two kernels of warp_turns.hpp in its place.
template <class Rules>
BIOTA_INLINE void try_turns(const ParallelStep& step, u64 index) {
  if (!step.is_settled(*step.world.tally) && begin_round(step, u32(index)))
    try_turn<Rules>(step, u32(index), step.clock);
}

BIOTA_INLINE void publish_turns(const ParallelStep& step, u64 index) {
  const u32 turn = u32(index);
  if (on_cuda && turn == 0) *step.queue_lengths = {};
  if (step.attempts[turn].outcome.changed_at != step.clock || !publish(step, turn) || step.clock == 0) return;
  store_alike(&step.world.tally->changed_at, step.clock);
  const u64 place = atomic_add(&step.world.tally->changes, 1) - step.changes_before;
  if (place < ParallelStep::most_listed) step.changed[place] = turn;
}

}  // namespace biota::kernels::critters
