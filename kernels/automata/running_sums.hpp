// Sums over a wide neighbourhood, made before each generation.
//
// First each row gets running sums, from which the sum of any run of its cells is one subtraction. A cell's total is
// then a subtraction for each row of the neighbourhood. Where most of those rows are alike, as in a square, it is
// quicker to take the total of the cell below, and correct it by the few runs that differ.
#pragma once

#include "kernels/automata/summand.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels {

/// Each team of threads (see warp.hpp) takes one stored row. Each cell gets the sum from there to the right, modulo
/// 2^16.
template <class Rule, class Sum>
BIOTA_INLINE void sum_along_row(const StageParams& params, u64 index) {
  const Geometry grid = params.grid;
  const i64 y = i64(index / team_size) - grid.margin_y;
  if (params.active.stamps != nullptr && y >= Rule::reach_y && y < grid.height - Rule::reach_y) {
    bool is_read = false;
    for (u32 row = u32(y - Rule::reach_y) / params.active.patch_rows;
         row <= u32(y + Rule::reach_y) / params.active.patch_rows; ++row)
      is_read |= params.active.is_active(params.active.strips, row);
    if (!is_read) return;
  }
  const i32 lane = i32(index % team_size);
  const u8* row = params.cells + grid.row_offset(y);
  u16* sums = Sum::Running::in(grid_row(grid, params.cells, 0, y));
  u32 total = 0;
  for (i64 end = grid.width + Rule::reach_x; end > -Rule::reach_x; end -= team_size) {
    const i64 x = end - team_size + lane;
    const bool inside = x >= -Rule::reach_x;
    const bool exists = row_exists<Rule, Sum>(grid, y + grid.first_row) && column_exists<Rule, Sum>(grid, x);
    u32 sum = !inside ? 0 : exists ? Sum::summand(SummedCell{grid, row, x}, Maths{}) : Sum::past_rim();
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

/// The cells from `first_x` up to `end_x`. A list of them ends with a weight of 0.
struct WeightedRun {
  i32 y;
  i32 first_x;
  i32 end_x;
  u32 weight;
};

/// Each team takes one patch, and works up it: on the CPU in blocks of columns, and on a GPU a column for each thread.
template <class Rule, class Sum>
BIOTA_INLINE void total_in_patch(const StageParams& params, u64 index) {
  constexpr i32 block = on_cuda ? 1 : 64;
  const Geometry grid = params.grid;
  const u32 strip = u32(index / team_size) % params.strips;
  const u32 patch_row = u32(index / team_size) / params.strips;
  if (params.active.stamps != nullptr && !params.active.is_active(strip, patch_row)) return;
  const i64 bottom = i64(patch_row) * params.patch_rows;
  const i64 left = i64(strip) * Rule::strip;
  for (i64 x = left + i64(index % team_size); x < min(left + Rule::strip, grid.width); x += block * team_size) {
    u32 totals[block] = {};
    for (i64 y = bottom; y < min(bottom + params.patch_rows, grid.height); ++y) {
      const bool sliding = Sum::slides && y > bottom;
      for (u32& total : totals) total = sliding ? total : 0;
      for (const WeightedRun* run = Sum::runs(sliding); run->weight != 0; ++run) {
        const u16* sums = Sum::Running::in(grid_row(grid, params.cells, x, y + run->y));
        for (i32 i = 0; i < block; ++i) totals[i] += run->weight * u16(sums[i + run->first_x] - sums[i + run->end_x]);
      }
      i32* stored = Sum::Total::in(grid_row(grid, params.cells, x, y));
      for (i32 i = 0; i < block; ++i) stored[i] = i32(totals[i]);
    }
  }
}

}  // namespace biota::kernels
