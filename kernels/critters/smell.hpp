// The way to the nearest food.
//
// A search goes backward from all the food in a window at once, with a column of the window in each word. Forward and
// backward cost the same, so a state is a hex and one of three axes.
#pragma once

#include "kernels/critters/state.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels::critters {

/// A column of the window within `radius` of a hex. Its bits from `first` to `last` are hexes of the map, from `slot`
/// up.
struct WindowLine {
  BIOTA_INLINE WindowLine(const Map& map, Spot centre, i32 radius, i32 line) {
    const i32 column = centre.column + line - radius;
    const i32 bottom = centre.row - radius;
    first = max(max(0, line - radius), (column + 1) / 2 - bottom);
    last = u32(column) < u32(map.columns) ? min(min(2 * radius, line + radius), (map.levels - 1 + column) / 2 - bottom)
                                          : -1;
    slot = map.slot({column, bottom});
  }

  i32 first;
  i32 last;
  u32 slot;
};

/// The states of a line that are within one more action of food: by a turn, or by a step along the axis to a hex that
/// `enterable(axis, lines_away)` gives.
template <i32 axis, class Bits, class Enterable>
BIOTA_INLINE Bits one_action_further(Bits open, Bits turning, const Enterable& enterable) {
  const Bits ahead = enterable(axis, axis == 0 ? 0 : 1);
  const Bits behind = enterable(axis, axis == 0 ? 0 : -1);
  return open & (turning | (axis == 2 ? ahead | behind : ahead >> 1 | behind << 1));
}

/// Food is usually near, so small windows are tried first.
BIOTA_INLINE constexpr i32 next_smell_radius(i32 radius) { return 3 * radius + 3; }

/// `reach` is the largest window's radius. `View::see(slot)` gives a hex.
template <i32 reach>
class SmellSearch {
 public:
  /// The sensor's value if food is within `radius` actions, or else `no_smell`.
  template <class View>
  BIOTA_INLINE i32 run(const View& view, const Map& map, Spot centre, i32 facing, i32 radius) {
    radius_ = radius;
    if (!survey(view, map, centre)) return no_smell;
    i32 best = no_smell;
    for (i32 actions = 1; actions <= radius && best == no_smell; ++actions) {
      // `leads_` is now the states with food under `actions` away. A first step to the side needs a turn before it.
      for (i32 way = 5; way >= 0; --way) {
        const i32 direction = turned(facing, way);
        const i32 spare = actions - (way % 3 == 0 ? 1 : 2);
        const u64 good = spare < 0 ? 0
                                   : enterable(way % 3 == 0 ? actions % 2 : 1 - actions % 2, direction % 3,
                                               radius + column_step(direction), spare);
        if ((good >> (radius + row_step(direction)) & 1) != 0) best = 1000 * actions + way;
      }
      extend(actions);
    }
    return best;
  }

 private:
  static constexpr i32 side = 2 * reach + 1;

  /// Says whether there is any food.
  template <class View>
  BIOTA_INLINE bool survey(const View& view, const Map& map, Spot centre) {
    u64 any_food = 0;
    for (i32 line = 0; line <= 2 * radius_; ++line) {
      const WindowLine hexes(map, centre, radius_, line);
      u64 open = 0;
      u64 food = 0;
      BIOTA_NO_UNROLL
      for (i32 bit = hexes.first; bit <= hexes.last; ++bit) {
        const Hex hex = view.see(hexes.slot + bit);
        open |= u64(hex.who != Hex::rock) << bit;
        food |= u64(hex.food > 0) << bit;
      }
      open_[line] = open;
      any_food |= food_[line] = food;
    }
    return any_food != 0;
  }

  /// The hexes of a line that have food, or from which it is at most `spare` actions away along `axis`.
  BIOTA_INLINE u64 enterable(i32 copy, i32 axis, i32 line, i32 spare) const {
    if (line < 0 || line > 2 * radius_) return 0;
    return food_[line] | (spare > 0 ? leads_[copy][axis][line] : 0);
  }

  /// One round of the search: from the states within `actions` - 1 actions of food, it finds those within `actions`.
  BIOTA_INLINE void extend(i32 actions) {
    const i32 from = actions % 2;
    BIOTA_NO_UNROLL
    for (i32 line = 0; line <= 2 * radius_; ++line) {
      const auto at = [&](i32 axis, i32 offset) { return enterable(from, axis, line + offset, actions - 1); };
      const u64 turning = actions > 1 ? leads_[from][0][line] | leads_[from][1][line] | leads_[from][2][line] : 0;
      leads_[1 - from][0][line] = one_action_further<0>(open_[line], turning, at);
      leads_[1 - from][1][line] = one_action_further<1>(open_[line], turning, at);
      leads_[1 - from][2][line] = one_action_further<2>(open_[line], turning, at);
    }
  }

  i32 radius_;
  u64 open_[side];
  u64 food_[side];
  u64 leads_[2][3][side];
};

/// The sensor's value, and how far away it looked.
struct Scent {
  i32 value;
  i32 radius;
};

/// It takes a copy of the view, so that the caller's can stay
/// in registers.
template <i32 reach, class View>
BIOTA_BULKY Scent smell_from(View view, const World& world, u32 slot, i32 facing) {
  const i32 limit = min(world.laws.max_smell_distance, reach);
  const Spot centre = world.map.spot(slot);
  SmellSearch<reach> search;
  Scent scent{no_smell, 0};
  while (scent.radius < limit && scent.value == no_smell) {
    scent.radius = min(next_smell_radius(scent.radius), limit);
    scent.value = search.run(view, world.map, centre, facing, scent.radius);
  }
  return scent;
}

}  // namespace biota::kernels::critters
