// What the critters of a parallel step are believed to do, and the world that this implies at any turn.
//
// The hexes keep the state that the step began with. A critter cannot be moved or turned before its own turn, so a
// hex can be written only from 13 places: itself, the six beside it, and the six that are two steps away in a line.
// Each hex has a mark for each such route by which it has ever been written in this step. To read a hex as of some
// turn is to follow its marks, and take the write of the latest earlier turn. Most hexes have no mark.
#pragma once

#include "kernels/critters/turn.hpp"

namespace biota::kernels::critters {

/// Routes 0 to 5 are one step in that direction, and 6 to 11 are two.
constexpr u32 own_route = 12;
constexpr u8 no_route = 15;
/// A hex's marks are a bit for each route, and then the same for writes that changed how it looks. Sensors need
/// follow only those, so a critter that merely gains or spends energy disturbs nobody who is watching it.
constexpr u32 visible_marks_shift = 16;

BIOTA_INLINE u32 route_to(Target target, i32 facing) {
  return target == Target::own      ? own_route
         : target == Target::behind ? turned(facing, 3)
         : target == Target::ahead  ? facing
                                    : facing + 6;
}

BIOTA_INLINE i32 route_stride(const World& world, u32 route) {
  return route == own_route ? 0 : world.strides[route] * (route < 6 ? 1 : 2);
}

/// A turn writes its own hex, perhaps the one ahead, and perhaps one behind or beyond.
constexpr i32 most_writes = 3;

/// What a turn did. Times are on a clock that ticks once a round.
struct Outcome {
  Hex hexes[most_writes];
  u8 routes[most_writes];
  /// A bit for each write that changed how its hex looks.
  u8 visible;
  u32 changed_at;
  u32 looks_changed_at;
  /// A bit for each route that has ever been marked, and one for each write that is the last to its hex.
  u16 marked;
  u8 final;

  BIOTA_INLINE bool has(i32 write, bool looks_only) const {
    return routes[write] != no_route && (!looks_only || (visible >> write & 1) != 0);
  }
};

/// Where a turn looked: a bit for each direction, each Target and each near distance ahead, and how far it smelt.
struct Reads {
  u8 nearby;
  u8 targets : 5;
  u8 facing : 3;
  u8 near_ahead;
  u8 smell_radius;
  i32 far_from;
  i32 far_to;
};

/// What a critter read and wrote when it last tried its turn. No other critter looks at it.
struct Attempt {
  Outcome outcome;
  Reads reads;
  Choice choice;
};

/// On a GPU, the critters that must try their turns in a round wait in queues by genome: see warp_turns.hpp.
struct QueueLengths {
  static constexpr u32 queues = 16;
  u32 of[queues];
};

struct ParallelStep {
  World world;
  u32* marks;
  /// Two bits for each hex: whether any write to it, and any to its looks, changed in the latest round. This is small
  /// enough to stay in cache, and spares most critters any other look at the map. The next round's is being cleared.
  u32* dirty;
  u32* next_dirty;
  u32 dirty_words;
  /// Laid out as the ground's planes: the hexes to which any outcome of this step has ever given food that was not
  /// there when it began, or left none where there was some. Smell need follow the marks of these alone.
  u32* contested;
  Attempt* attempts;
  Outcome* outcomes;
  /// A try works on a copy of the critter's memory, which becomes the real one when the step ends.
  i32* next_memory;
  u32 clock;
  /// The first `most_listed` critters whose outcomes changed since the tally of changes was `changes_before`.
  static constexpr u32 most_listed = 1024;
  u32* changed;
  u64 changes_before;
  /// For each critter and then for each one's child: whether it is in the next list, its place there, and its hex.
  u32* kept;
  u32* places;
  u32* slots;
  Critter* next_critters;
  /// Each queue has room for every critter.
  QueueLengths* queue_lengths;
  u32* queues;

  /// Whether a whole round has changed nothing. The host launches rounds, and then the commit, without waiting to
  /// learn this: a round that is not needed does nothing, and nor does a commit that comes too soon.
  BIOTA_INLINE bool is_settled(const Tally& tally) const { return clock > 1 && tally.changed_at + 1 < clock; }

  /// Calls `visit(critter, route)` for each that has marked the hex.
  template <class Visit>
  BIOTA_INLINE void for_each_writer(u32 slot, bool looks_only, const Visit& visit) const {
    BIOTA_NO_UNROLL
    for (u32 rest = looks_only ? marks[slot] >> visible_marks_shift : marks[slot] & 0xFFFF; rest != 0;
         rest &= rest - 1) {
      const u32 route = lowest_bit(rest);
      visit(world.hexes[slot - route_stride(world, route)].index(), route);
    }
  }

  /// The write to a hex by the latest critter before `turn`, or else the hex as the step began.
  /// With `looks_only`, just its body and food are sure to be right.
  BIOTA_INLINE const Hex* as_of(u32 turn, u32 slot, bool looks_only) const {
    const bool unmarked = clock == 0 || marks[slot] >> (looks_only ? visible_marks_shift : 0) == 0;
    return unmarked ? world.hexes + slot : follow_marks(turn, slot, looks_only);
  }

  BIOTA_BULKY const Hex* follow_marks(u32 turn, u32 slot, bool looks_only) const {
    const Hex* latest = world.hexes + slot;
    u32 latest_turn = 0;
    for_each_writer(slot, looks_only, [&](u32 writer, u32 route) {
      if (writer >= turn || writer < latest_turn) return;
      const Outcome& outcome = outcomes[writer];
      const i32 write = route == own_route ? 0 : route == outcome.routes[1] ? 1 : 2;
      if (outcome.routes[write] != route || !outcome.has(write, looks_only)) return;
      latest = outcome.hexes + write;
      latest_turn = writer;
    });
    return latest;
  }

  /// Whether the write to a hex by any critter before `turn` may have changed at `time` or later.
  BIOTA_INLINE bool changed_since(u32 time, u32 turn, u32 slot, bool looks_only) const {
    if ((dirty[slot / 16] >> (slot % 16 * 2 + (looks_only ? 1 : 0)) & 1) == 0) return false;
    bool found = false;
    for_each_writer(slot, looks_only, [&](u32 writer, u32 /*route*/) {
      if (writer < turn)
        found |= (looks_only ? outcomes[writer].looks_changed_at : outcomes[writer].changed_at) >= time;
    });
    return found;
  }
};

/// Where a search finds the food as of a turn.
struct TentativeFood {
  const ParallelStep& step;
  u32 turn;

  template <class Set, class Lanes>
  BIOTA_INLINE auto read(const Lanes& lanes, const GroundPlanes& planes, Spot corner) const {
    using Bits = typename Lanes::Bits;
    const auto food = PresentFood::read<Set>(lanes, planes, corner);
    if (step.clock == 0) return food;
    const auto contested = Set::read(lanes, planes.layout, step.contested, corner);
    if (!lanes.any(contested)) return food;
    return (food & ~contested) | lanes.map(contested, [&](i32 lane, Bits rows) {
      return rows == 0 ? rows : Bits(with_food({corner.column + lane, corner.row}, rows));
    });
  }

 private:
  /// Those of `rows`, counted up from a hex, that have food.
  BIOTA_BULKY u64 with_food(Spot from, u64 rows) const {
    u64 found = 0;
    for_each_hex_in(step.world.map, from, rows,
                    [&](i32 row, u32 slot) { found |= u64(step.as_of(turn, slot, true)->food > 0) << row; });
    return found;
  }
};

}  // namespace biota::kernels::critters
