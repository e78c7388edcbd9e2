// The search of smell.hpp, shared among the lanes of a GPU's warp.
//
// A search takes far longer than the rest of a turn, and few critters of a warp make one, so the others' lanes would
// stand idle. Here a group of lanes searches for one critter, with a column of the window in each lane's registers.
#pragma once

#include "kernels/critters/outcomes.hpp"

namespace biota::kernels::critters {

/// A window of this radius has a column for all but one of a warp's lanes.
constexpr i32 widest_warp_smell = warp_lanes / 2 - 1;

/// Whom a search is for.
struct Smeller {
  u32 turn;
  u32 slot;
  i32 facing;

  BIOTA_INLINE Smeller in_lane(i32 lane) const {
    return {from_lane(turn, lane), from_lane(slot, lane), from_lane(facing, lane)};
  }
};

/// Each `group_size` lanes of a warp make one search, in a window of at most that many columns.
template <i32 group_size>
class GroupSearch {
 public:
  /// The smeller is the same in all of a group's lanes. Every lane of the warp must take part, if only idly.
  BIOTA_INLINE GroupSearch(const ParallelStep& step, Smeller smeller, bool is_idle, i32 radius, i32 lane)
      : facing_(smeller.facing), radius_(radius), lane_(lane), line_(lane % group_size) {
    const Map& map = step.world.map;
    const Spot centre = map.spot(smeller.slot);
    // Adjacent lanes read adjacent hexes, which are those of one column.
    BIOTA_NO_UNROLL
    for (i32 line = 0; line <= 2 * radius; ++line) {
      const WindowLine hexes(map, centre, radius, line);
      Hex hex{Hex::rock, 0, 0, 0};
      if (!is_idle && line_ >= hexes.first && line_ <= hexes.last)
        hex = *step.as_of(smeller.turn, hexes.slot + line_, true);
      const u32 open = in_group(hex.who != Hex::rock);
      const u32 food = in_group(hex.food > 0);
      open_ = line == line_ ? open : open_;
      food_ = line == line_ ? food : food_;
    }
  }

  /// The sensor's value, or `no_smell`, in the first lane of each group.
  BIOTA_INLINE i32 run() {
    i32 best = no_smell;
    const bool has_food = in_group(food_ != 0) != 0;
    BIOTA_NO_UNROLL
    for (i32 actions = 1; actions <= radius_; ++actions) {
      const bool is_found = in_group(best != no_smell) != 0;
      if (lanes_where(has_food && !is_found) == 0) break;
      best = min(best, first_step(actions));
      extend();
    }
    BIOTA_UNROLL
    for (i32 distance = group_size / 2; distance > 0; distance /= 2) best = min(best, from_lane_above(best, distance));
    return best;
  }

 private:
  BIOTA_INLINE u32 in_group(bool holds) const {
    return lanes_where(holds) >> (lane_ - line_) & ~0U >> (warp_lanes - group_size);
  }

  /// The best way into this lane's column that has food `actions` away. A first step to the side needs a turn before
  /// it.
  BIOTA_INLINE i32 first_step(i32 actions) const {
    i32 best = no_smell;
    BIOTA_UNROLL
    for (i32 direction = 0; direction < 6; ++direction) {
      const i32 way = turned(direction, 6 - facing_);
      const u32 good = way % 3 == 0  ? food_ | leads_[direction % 3]
                       : actions > 1 ? food_ | earlier_leads_[direction % 3]
                                     : 0;
      if (line_ == radius_ + column_step(direction) && (good >> (radius_ + row_step(direction)) & 1) != 0)
        best = min(best, 1000 * actions + way);
    }
    return best;
  }

  /// A group's last lane has an empty column, so its neighbours can read it as the space beyond the window.
  BIOTA_INLINE void extend() {
    const auto enterable = [&](i32 axis, i32 lines_away) {
      const u32 own = food_ | earlier_leads_[axis];
      return lines_away == 0 ? own : from_lane(own, (lane_ + lines_away + warp_lanes) % warp_lanes);
    };
    BIOTA_UNROLL
    for (i32 axis = 0; axis < 3; ++axis) earlier_leads_[axis] = leads_[axis];
    const u32 turning = leads_[0] | leads_[1] | leads_[2];
    leads_[0] = one_action_further<0>(open_, turning, enterable);
    leads_[1] = one_action_further<1>(open_, turning, enterable);
    leads_[2] = one_action_further<2>(open_, turning, enterable);
  }

  i32 facing_;
  i32 radius_;
  i32 lane_;
  i32 line_;
  u32 open_ = 0;
  u32 food_ = 0;
  /// By axis: the states from which the search has reached food, now and a round ago.
  u32 leads_[3] = {};
  u32 earlier_leads_[3] = {};
};

/// The sensor's value within `radius`, for each lane that `asks`.
template <i32 group_size>
BIOTA_INLINE i32 search_for_each(const ParallelStep& step, Smeller own, bool asks, i32 radius, i32 lane) {
  constexpr i32 groups = warp_lanes / group_size;
  i32 value = no_smell;
  BIOTA_NO_UNROLL
  for (u32 waiting = lanes_where(asks); waiting != 0;) {
    // The lowest lanes that are waiting each get a group.
    const i32 place_in_queue = count_ones(waiting & ((1U << lane) - 1));
    const bool is_served = (waiting >> lane & 1) != 0 && place_in_queue < groups;
    u32 for_this_group = 0;
    BIOTA_UNROLL
    for (i32 group = 0; group < groups; ++group, waiting &= waiting - 1)
      for_this_group = group == lane / group_size ? waiting : for_this_group;

    const bool is_idle = for_this_group == 0;
    const Smeller smeller = own.in_lane(is_idle ? lane : lowest_bit(for_this_group));
    const i32 found = GroupSearch<group_size>(step, smeller, is_idle, radius, lane).run();
    const i32 answer = from_lane(found, is_served ? place_in_queue * group_size : 0);
    value = is_served ? answer : value;
  }
  return value;
}

/// As `smell_from`, for each lane that `asks`. Every lane of the warp must call it.
template <i32 reach>
BIOTA_INLINE Scent smell_together(const ParallelStep& step, Smeller own, bool asks, i32 lane) {
  constexpr i32 near = next_smell_radius(0);
  static_assert(reach <= min(next_smell_radius(near), widest_warp_smell));
  const i32 limit = min(step.world.laws.max_smell_distance, reach);
  const i32 close_by = search_for_each<2 * near + 2>(step, own, asks && limit > 0, min(near, limit), lane);
  const bool looks_further = asks && close_by == no_smell && limit > near;
  const i32 far_off = search_for_each<warp_lanes>(step, own, looks_further, limit, lane);
  return looks_further ? Scent{far_off, limit} : Scent{close_by, clamp(limit, 0, near)};
}

}  // namespace biota::kernels::critters
