// What the stages that add up a neighbourhood sum have in common.
//
// A Sum is generated. It has `summand(cell, maths)`, the field `Total` that takes its result, the depths `rim_x` and
// `rim_y`, and `past_rim()`, which is the summand of a cell that holds the defaults.
#pragma once

#include "kernels/automata/arrays.hpp"

namespace biota::kernels {

/// What a summand sees.
struct SummedCell {
  const Geometry& grid;
  const u8* row;
  i64 x;

  template <class Field>
  BIOTA_INLINE auto read(Field /*field*/, i32 /*dx*/, i32 /*dy*/) const {
    return Field::load(grid, row, x);
  }
};

/// Whether there are cells there, in the grid or its rim. `y` is counted within the whole grid.
template <class Rule, class Sum>
BIOTA_INLINE bool column_exists(const Geometry& grid, i64 x) {
  return Rule::cyclic_x || u64(x + Sum::rim_x) < u64(grid.width + 2 * Sum::rim_x);
}
template <class Rule, class Sum>
BIOTA_INLINE bool row_exists(const Geometry& grid, i64 y) {
  return Rule::cyclic_y || u64(y + Sum::rim_y) < u64(grid.whole_height + 2 * Sum::rim_y);
}

}  // namespace biota::kernels
