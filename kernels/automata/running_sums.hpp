// Sums along rows, from which a rule takes the count of any run of cells with one subtraction.
#pragma once

#include "kernels/automata/arrays.hpp"
#include "kernels/warp.hpp"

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

/// A team to a stored row. Each cell of `Sums` gets the sum from there to the right, modulo 2^16.
template <class Rule, class Summand, class Sums>
BIOTA_INLINE void sum_along_row(const WrapParams& params, u64 index) {
  const Geometry grid = params.grid;
  const i64 y = i64(index / team_size) - grid.margin_y;
  if (params.awake.stamps != nullptr && y >= Rule::reach_y && y < grid.height - Rule::reach_y) {
    bool is_read = false;
    for (u32 row = u32(y - Rule::reach_y) / params.awake.patch_rows;
         row <= u32(y + Rule::reach_y) / params.awake.patch_rows; ++row)
      is_read |= params.awake.is_awake(params.awake.strips, row);
    if (!is_read) return;
  }
  const i32 lane = i32(index % team_size);
  const u8* row = params.cells + grid.row_offset(y);
  u16* sums = Sums::in(grid_row(grid, params.cells, 0, y));
  u32 total = 0;
  for (i64 end = grid.width + Rule::reach_x; end > -Rule::reach_x; end -= team_size) {
    const i64 x = end - team_size + lane;
    const bool inside = x >= -Rule::reach_x;
    u32 sum = inside ? Summand::value(SummedCell{grid, row, x}, Maths{}) : 0;
    if constexpr (on_cuda) {
      BIOTA_UNROLL
      for (i32 distance = 1; distance < team_size; distance *= 2) {
        const u32 above = from_lane_above(sum, distance);
        sum += lane + distance < team_size ? above : 0;
      }
    }
    sum += total;
    if (inside) sums[x] = u16(sum);
    if constexpr (on_cuda) sum = uniform(sum);
    total = sum;
  }
}

}  // namespace biota::kernels
