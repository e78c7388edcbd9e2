// The part of the grid that one tile finishes, and the rows beyond the grid's top and bottom.
#pragma once

#include "kernels/automata/geometry.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels {

struct Tile {
  i64 x;
  i64 y;
  i32 rows;
};

template <class Rule>
BIOTA_INLINE Tile tile_at(const AdvanceParams& params, u64 tile) {
  const i64 y = i64(u32(tile) / params.strips) * params.band_rows;
  return {i64(u32(tile) % params.strips) * Rule::strip, y, i32(min<i64>(params.band_rows, params.grid.height - y))};
}

/// Takes the lowest run of rows that are active off the tile. It has no rows if there is none.
template <class Rule>
BIOTA_INLINE Tile take_active_rows(const ActivePatches& active, Tile& rest) {
  Tile run = rest;
  const i64 top = rest.y + rest.rows;
  if (active.stamps != nullptr && rest.rows > 0) {
    const u32 strip = u32(u64(rest.x) / Rule::strip);
    u32 row = u32(rest.y) / active.patch_rows;
    const auto skip = [&](bool state) {
      while (i64(row) * active.patch_rows < top && active.is_active(strip, row) == state) ++row;
      return min(i64(row) * active.patch_rows, top);
    };
    run.y = skip(false);
    run.rows = i32(skip(true) - run.y);
  }
  rest.y = run.y + run.rows;
  rest.rows = i32(top - rest.y);
  return run;
}

/// Calls `advance` for each run of the tile's rows that is active.
template <class Rule, class Advance>
BIOTA_INLINE void for_active_rows(const AdvanceParams& params, u64 tile, const Advance& advance) {
  BIOTA_NO_UNROLL
  for (Tile rest = tile_at<Rule>(params, tile); rest.rows > 0;) {
    Tile run = take_active_rows<Rule>(params.active, rest);
    if constexpr (on_cuda) {
      run = {run.x, uniform(u32(run.y)), i32(uniform(run.rows))};
      rest = {rest.x, uniform(u32(rest.y)), i32(uniform(rest.rows))};
    }
    if (run.rows > 0) advance(run);
  }
}

/// Whether cells at this place update. The rim does not.
template <class Rule>
BIOTA_INLINE bool column_updates(const Geometry& grid, i64 x) {
  return Rule::cyclic_x || u64(x) < u64(grid.width);
}
template <class Rule>
BIOTA_INLINE bool row_updates(const Geometry& grid, i64 y) {
  return Rule::cyclic_y || u64(y + grid.first_row) < u64(grid.whole_height);
}

/// Renews the margin rows of a cyclic y axis, after `wrap_columns` has finished the rows that they copy.
BIOTA_INLINE void copy_wrapped_rows(const WrapParams& params, u64 index) {
  const Geometry& grid = params.grid;
  const i64 row_words = grid.row_bytes / 4;
  const i64 pieces = ceil_divide(row_words, params.words_per_index);
  const i64 margin_row = i64(index) / pieces;
  const i64 y = margin_row < grid.margin_y ? margin_row - grid.margin_y : grid.height + margin_row - grid.margin_y;
  const auto* __restrict from = reinterpret_cast<const u32*>(params.cells + grid.row_offset(wrap(y, grid.height)));
  auto* __restrict to = reinterpret_cast<u32*>(params.cells + grid.row_offset(y));
  const i64 first = (i64(index) - margin_row * pieces) * params.words_per_index;
  const i64 end = min(first + params.words_per_index, row_words);
  for (i64 word = first; word < end; ++word) to[word] = from[word];
}

}  // namespace biota::kernels
