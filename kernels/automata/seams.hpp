// Grids whose edges are joined with a shift or a twist: the shifted torus, the Klein bottle, the cross-surface and the
// sphere, as Golly defines them.
//
// A dense grid holds such a surface as a plane with a border of one cell, which is filled from the far side of each
// seam before every generation.
#pragma once

#include "kernels/automata/geometry.hpp"

namespace biota::kernels {

/// Counted from the top left of a surface, with rows running downward.
struct SurfacePlace {
  i64 column;
  i64 row;
};

/// How one pair of opposite edges is joined.
struct Seam {
  bool is_twisted;
  /// Along the edges. A twisted seam has 0 or 1, and goes the way that Golly computes it, which is not the way that
  /// its manual draws it.
  i64 shift;

  /// Where a place along an edge of that length comes out, on crossing the seam forward (+1) or backward (-1).
  BIOTA_INLINE i64 across(i64 along, i64 length, i64 direction) const {
    return is_twisted ? length - 1 - along - shift : along + direction * shift;
  }
};

struct Seams {
  /// Of the top and bottom edges, and of the left and right ones.
  Seam horizontal;
  Seam vertical;
  /// The top edge is joined to the left one, and the right to the bottom.
  bool is_sphere;

  BIOTA_INLINE bool are_plain() const {
    return !is_sphere && !horizontal.is_twisted && !vertical.is_twisted && horizontal.shift == 0 && vertical.shift == 0;
  }

  /// The cell that a place stands for, which is at most one cell outside the surface.
  BIOTA_INLINE SurfacePlace cell_at(SurfacePlace place, i64 width, i64 height) const {
    const i64 sideways = floor_divide(place.column, width);
    const i64 downward = floor_divide(place.row, height);
    if (is_sphere) {
      const SurfacePlace nearest{clamp<i64>(place.column, 0, width - 1), clamp<i64>(place.row, 0, height - 1)};
      return (sideways == 0) == (downward == 0) ? nearest : SurfacePlace{nearest.row, nearest.column};
    }
    return {wrap(downward == 0 ? place.column : horizontal.across(place.column, width, downward), width),
            wrap(sideways == 0 ? place.row : vertical.across(place.row, height, sideways), height)};
  }
};

struct SeamParams {
  /// With the border.
  Geometry grid;
  u8* cells;
  Seams seams;
  /// Whether to blank the border instead.
  bool clears;

  /// No word of any layout holds cells of two such runs of columns.
  static constexpr i64 columns_together = 256;

  BIOTA_INLINE i64 runs_in_row() const { return ceil_divide(grid.width, columns_together); }
  BIOTA_INLINE u64 indices() const { return u64(grid.height - 2 + 2 * runs_in_row()); }
};

/// An index is the two ends of a row of the surface, or after those a run of columns of the top or bottom border.
template <class Cells>
BIOTA_INLINE void fill_border(const SeamParams& params, u64 index) {
  const Geometry& grid = params.grid;
  const i64 width = grid.width - 2;
  const i64 height = grid.height - 2;
  const auto fill = [&](i64 x, i64 y) {
    const SurfacePlace from = params.seams.cell_at({x - 1, height - y}, width, height);
    Cells::copy_cell(grid, params.clears ? nullptr : params.cells + grid.row_offset(height - from.row), from.column + 1,
                     params.cells + grid.row_offset(y), x);
  };
  const i64 run = i64(index) - height;
  const i64 first = run < 0 ? 0 : run / 2 * SeamParams::columns_together;
  const i64 end = run < 0 ? grid.width : min(first + SeamParams::columns_together, grid.width);
  const i64 y = run < 0 ? i64(index) + 1 : run % 2 * (height + 1);
  for (i64 x = first; x < end; x += run < 0 ? width + 1 : 1) fill(x, y);
}

}  // namespace biota::kernels
