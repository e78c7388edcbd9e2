// The shape of a hex map, and where each hex is stored.
//
// A hex is (column, row), or (column, level) with level = 2 x row - column, its height in half hexes. The map is the
// hexes with 0 <= column < columns and 0 <= level < levels.
//
// A hex's slot is origin + column x pitch + row, so a step in any direction adds a constant. Rock fills the gaps
// between columns and a margin around them, so a hex within `near_reach` steps of the map needs no test.
#pragma once

#include "kernels/arithmetic.hpp"

namespace biota::kernels::critters {

constexpr i32 near_reach = 4;

/// Directions run clockwise from north.
BIOTA_INLINE constexpr i32 column_step(i32 direction) { return (0x001221 >> 4 * direction & 3) - 1; }
BIOTA_INLINE constexpr i32 row_step(i32 direction) { return (0x100122 >> 4 * direction & 3) - 1; }
BIOTA_INLINE i32 turned(i32 direction, i32 by) { return direction + by >= 6 ? direction + by - 6 : direction + by; }

struct Spot {
  i32 column;
  i32 row;
};

struct Map {
  i32 columns;
  i32 levels;

  BIOTA_INLINE bool holds(i64 column, i64 row) const {
    return u64(column) < u64(columns) && u64(2 * row - column) < u64(levels);
  }

  BIOTA_INLINE i32 pitch() const { return levels / 2 + near_reach + 1; }
  BIOTA_INLINE i32 origin() const { return (near_reach + 1) * (pitch() + 1); }
  BIOTA_INLINE i64 slots() const { return i64(columns) * pitch() + columns / 2 + 2 * i64(origin()); }
  BIOTA_INLINE u32 slot(Spot spot) const { return origin() + spot.column * pitch() + spot.row; }
  BIOTA_INLINE i32 stride(i32 direction) const { return column_step(direction) * pitch() + row_step(direction); }

  BIOTA_INLINE Spot spot(u32 slot) const {
    const u32 column = 2 * (slot - origin()) / (2 * pitch() + 1);
    return {i32(column), i32(slot - origin() - column * pitch())};
  }

  /// Hexes are numbered a pair of columns at a time, from the bottom.
  BIOTA_INLINE i64 hex_count() const { return i64(columns / 2) * levels + (columns % 2) * ((levels + 1) / 2); }
  BIOTA_INLINE Spot numbered(u32 number) const {
    const i32 pair = i32(number / u32(levels));
    const i32 rest = i32(number % u32(levels));
    const bool alone = 2 * pair + 1 == columns;
    const i32 column = alone ? 2 * pair : 2 * pair + rest % 2;
    return {column, ((alone ? 2 * rest : rest) + column) / 2};
  }
};

}  // namespace biota::kernels::critters
