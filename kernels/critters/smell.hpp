// The way to the nearest food.
//
// A search goes backward from all the food in a window at once, with a row of the window in each word. Forward and
// backward cost the same, so a state is a hex and one of three axes.
#pragma once

#include "kernels/critters/state.hpp"

namespace biota::kernels::critters {

/// `reach` is the largest window's radius. `View::see(slot)` gives a hex.
template <i32 reach>
class SmellSearch {
 public:
  /// The sensor's value if food is within `radius` actions, or else `no_smell`.
  template <class View>
  BIOTA_INLINE i32 run(const View& view, const Map& map, Spot centre, i32 facing, i32 radius) {
    radius_ = radius;
    survey(view, map, centre);
    i32 best = no_smell;
    for (i32 actions = 1; actions <= radius && best == no_smell; ++actions) {
      // `leads_` is now the states with food under `actions` away. A first step to the side needs a turn before it.
      for (i32 way = 5; way >= 0; --way) {
        const i32 direction = turned(facing, way);
        const i32 spare = actions - (way % 3 == 0 ? 1 : 2);
        const u64 good = spare < 0 ? 0
                                   : enterable(way % 3 == 0 ? actions % 2 : 1 - actions % 2, direction % 3,
                                               radius + row_step(direction), spare);
        if ((good >> (radius + column_step(direction)) & 1) != 0) best = 1000 * actions + way;
      }
      extend(actions);
    }
    return best;
  }

 private:
  static constexpr i32 side = 2 * reach + 1;

  template <class View>
  BIOTA_INLINE void survey(const View& view, const Map& map, Spot centre) {
    for (i32 row = 0; row <= 2 * radius_; ++row) {
      open_[row] = food_[row] = 0;
      for (i32 column = max(0, row - radius_); column <= min(2 * radius_, row + radius_); ++column) {
        const Spot spot{centre.column + column - radius_, centre.row + row - radius_};
        if (!map.holds(spot.column, spot.row)) continue;
        const Hex hex = view.see(map.slot(spot));
        open_[row] |= u64(hex.who != Hex::rock) << column;
        food_[row] |= u64(hex.food > 0) << column;
      }
    }
  }

  /// The hexes of a row that have food, or from which it is at most `spare` actions away along `axis`.
  BIOTA_INLINE u64 enterable(i32 copy, i32 axis, i32 row, i32 spare) const {
    if (row < 0 || row > 2 * radius_) return 0;
    return food_[row] | (spare > 0 ? leads_[copy][axis][row] : 0);
  }

  /// From the states within `actions` - 1 of food, those within `actions`.
  BIOTA_INLINE void extend(i32 actions) {
    const i32 from = actions % 2;
    for (i32 row = 0; row <= 2 * radius_; ++row) {
      const auto at = [&](i32 axis, i32 offset) { return enterable(from, axis, row + offset, actions - 1); };
      const u64 turning = actions > 1 ? leads_[from][0][row] | leads_[from][1][row] | leads_[from][2][row] : 0;
      leads_[1 - from][0][row] = open_[row] & (turning | at(0, 1) | at(0, -1));
      leads_[1 - from][1][row] = open_[row] & (turning | at(1, 1) >> 1 | at(1, -1) << 1);
      leads_[1 - from][2][row] = open_[row] & (turning | at(2, 0) >> 1 | at(2, 0) << 1);
    }
  }

  i32 radius_;
  u64 open_[side];
  u64 food_[side];
  u64 leads_[2][3][side];
};

/// Food is usually near, so small windows are tried first.
template <i32 reach, class View>
BIOTA_INLINE i32 smell_from(View& view, const World& world, u32 slot, i32 facing) {
  const i32 limit = min(world.laws.max_smell_distance, reach);
  const Spot centre = world.map.spot(slot);
  SmellSearch<reach> search;
  i32 result = no_smell;
  for (i32 radius = 0; radius < limit && result == no_smell;) {
    radius = 3 * radius >= limit ? limit : min(2 * radius + 2, limit);
    view.note_smell(radius);
    result = search.run(view, world.map, centre, facing, radius);
  }
  return result;
}

}  // namespace biota::kernels::critters
