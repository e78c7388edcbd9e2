// The part of the grid that one tile finishes, and the rows beyond the grid's top and bottom.
#pragma once

#include "kernels/automata/geometry.hpp"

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

/// Whether cells at this place update. The rim does not.
template <class Rule>
BIOTA_INLINE bool column_updates(const Geometry& grid, i64 x) {
  return Rule::cyclic_x || u64(x) < u64(grid.width);
}
template <class Rule>
BIOTA_INLINE bool row_updates(const Geometry& grid, i64 y) {
  return Rule::cyclic_y || u64(y) < u64(grid.height);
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
