// A random maze on hexes, with a prize in its middle.
#pragma once

#include "host/critters/world.hpp"

namespace biota::host::tournament {

/// Its rooms are the hexes whose column and row are even, and one way leads between any two.
class Maze {
 public:
  /// Copies can lie side by side, this many columns apart.
  static constexpr i32 columns = 20;
  static constexpr i32 levels = 37;

  explicit Maze(u64 seed);

  bool is_open(critters::Spot spot) const { return steps_to_prize(spot) >= 0; }
  /// -1 for a wall.
  i32 steps_to_prize(critters::Spot spot) const { return map_.holds(spot.column, spot.row) ? steps_[spot] : -1; }
  critters::Spot prize() const { return {10, 14}; }

  /// Rooms that are about equally far from the prize.
  std::vector<critters::Spot> starts(u64 count) const;

 private:
  critters::Map map_{columns, levels};
  critters::HexArray<i32> steps_{map_, -1};
};

}  // namespace biota::host::tournament
