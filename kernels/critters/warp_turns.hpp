// A round of tries on a GPU, arranged so that the lanes of a warp have like work.
//
// The critters that must try are first put in queues, by genome. The next launch takes the queues end to end, so its
// warps are full even when few critters must try, and mostly run one program each. Both launches are of whole warps.
#pragma once

#include "kernels/critters/parallel.hpp"

namespace biota::kernels::critters {

BIOTA_INLINE void queue_turns(const ParallelStep& step, u64 index) {
  const World& world = step.world;
  const i32 lane = i32(index % warp_lanes);
  const bool must_try = index < world.count && !step.is_settled(*world.tally) && begin_round(step, u32(index));
  const u32 own_queue = must_try ? world.programs[world.critters[index].program].digest % QueueLengths::queues : 0;
  // One lane takes places for all that join the same queue, which spares the counter and keeps them in order.
  BIOTA_NO_UNROLL
  for (u32 waiting = lanes_where(must_try); waiting != 0;) {
    const i32 leader = lowest_bit(waiting);
    const u32 queue = from_lane(own_queue, leader);
    const u32 joining = lanes_where(must_try && own_queue == queue);
    const u32 first =
        from_lane(lane == leader ? atomic_add(&step.queue_lengths->of[queue], u32(count_ones(joining))) : 0, leader);
    if ((joining >> lane & 1) != 0)
      step.queues[u64(queue) * world.count + first + count_ones(joining & ((1U << lane) - 1))] = u32(index);
    waiting &= ~joining;
  }
}

/// The turn at that place in all the queues, or `world.count` past their end.
BIOTA_INLINE u32 queued_turn(const ParallelStep& step, u32 place) {
  BIOTA_NO_UNROLL
  for (u32 queue = 0; queue < QueueLengths::queues; ++queue) {
    const u32 length = step.queue_lengths->of[queue];
    if (place < length) return step.queues[u64(queue) * step.world.count + place];
    place -= length;
  }
  return step.world.count;
}

/// A search takes far longer than the rest of a turn, and few critters of a warp make one. So the whole warp searches
/// for each lane that `asks`, one after another. Every lane must call this.
template <class Rules>
BIOTA_INLINE Scent smell_together(const ParallelStep& step, u32 turn, bool asks, i32 lane) {
  const u32 slot = asks ? step.world.critters[turn].slot : 0;
  const i32 facing = step.world.hexes[slot].direction();
  Scent own = no_scent<Rules>();
  BIOTA_NO_UNROLL
  for (u32 waiting = lanes_where(asks); waiting != 0; waiting &= waiting - 1) {
    const i32 served = lowest_bit(waiting);
    const Scent found =
        smell_with<Rules>(WarpLanes<SmellBits<Rules>>{lane}, step.world, TentativeFood{step, from_lane(turn, served)},
                          from_lane(slot, served), from_lane(facing, served));
    if (lane == served) own = found;
  }
  return own;
}

template <class Rules>
BIOTA_INLINE void try_queued_turns(const ParallelStep& step, u64 index) {
  const World& world = step.world;
  const u32 turn = queued_turn(step, u32(index));
  bool tries = turn < world.count;
  if constexpr (!smells_in_lanes<Rules>) {
    if (tries) try_turn<Rules>(step, turn, step.clock);
  } else {
    // The first try guesses that there is nothing to smell. The warp then searches for those that used the guess, and
    // they try again.
    Scent scent = no_scent<Rules>();
    BIOTA_NO_UNROLL
    for (i32 attempt = 0; attempt < 2; ++attempt) {
      tries = tries && try_turn<Rules>(step, turn, step.clock, &scent);
      if (attempt == 1 || lanes_where(tries) == 0) return;
      scent = smell_together<Rules>(step, turn, tries, i32(index % warp_lanes));
    }
  }
}

}  // namespace biota::kernels::critters
