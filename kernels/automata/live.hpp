// Pictures for people who are watching: quick, and such that one live cell shows however far out they zoom.
//
// A pixel that covers several cells takes four samples. If all are blank it looks in a summary of the grid, in which
// each band of 2^shift rows is one row, the OR of them all. The host renews a bounded share of the summary for each
// picture, so the cost goes by the pixels however large the grid.
//
// A cell is blank if all its stored bits are 0. `Cells` is PlaneCells or a FieldList.
#pragma once

#include "kernels/automata/render.hpp"

namespace biota::kernels {

/// Columns and rows from the first up to, but without, the second.
struct Footprint {
  i64 x0;
  i64 x1;
  i64 y0;
  i64 y1;
};

struct CellPlace {
  i64 x;
  i64 y;
};

constexpr u32 beyond_grid_colour = 0x0C0E12;

/// `cells` has `colour(place)`, `is_blank(place)`, and `find(footprint)`, which gives a cell that is not blank or else
/// an x of -1.
template <class Source>
BIOTA_INLINE u32 shade_live(const Viewport& view, i64 width, i64 height, u32 beyond, i32 column, i32 row,
                            const Source& cells) {
  const f64 scale = view.units_per_pixel;
  const f64 left = view.left + column * scale;
  const f64 top = view.top - row * scale;
  if (scale <= 1.0) {
    const f64 x = left + 0.5 * scale;
    const f64 y = top - 0.5 * scale;
    if (!(x >= 0 && x < f64(width) && y >= 0 && y < f64(height))) return opaque | beyond;
    return opaque | cells.colour({i64(x), i64(y)});
  }
  const auto edge = [](f64 at, i64 size) { return i64(clamp(at + 0.5, 0.0, f64(size))); };
  const Footprint area{edge(left, width), edge(view.left + (column + 1) * scale, width),
                       edge(view.top - (row + 1) * scale, height), edge(top, height)};
  if (area.x0 == area.x1 || area.y0 == area.y1) return opaque | beyond;

  u32 red_and_blue = 0;
  u32 green = 0;
  u32 marked = 0;
  bool found = false;
  BIOTA_UNROLL
  for (i32 i = 0; i < 4; ++i) {
    const CellPlace place{area.x0 + ((area.x1 - area.x0) * (i % 2 * 2 + 1) >> 2),
                          area.y0 + ((area.y1 - area.y0) * (i / 2 * 2 + 1) >> 2)};
    const u32 colour = cells.colour(place);
    const bool is_marked = !cells.is_blank(place);
    red_and_blue += colour & 0xFF00FF;
    green += colour & 0xFF00;
    marked = is_marked ? colour : marked;
    found |= is_marked;
  }
  const u32 mean = (red_and_blue >> 2 & 0xFF00FF) | (green >> 2 & 0xFF00);
  if (!found) {
    const CellPlace place = scale > 2.0 ? cells.find(area) : CellPlace{-1, 0};
    if (place.x < 0) return opaque | mean;
    marked = cells.colour(place);
  }
  return opaque | ((mean & marked & 0xFFFFFF) + ((mean ^ marked) >> 1 & 0x7F7F7F));
}

/// Band b is of the rows from b x 2^shift, and is stored as row b - first of `rows`.
struct Summary {
  u8* rows;
  i64 first;
  /// How many of them hold something.
  i64 count;
  i32 shift;
};

struct LiveParams {
  RenderParams picture;
  Summary summary;
};

template <class Mapper, class Cells>
struct LiveCells {
  const RenderParams& params;
  const Summary& summary;

  BIOTA_INLINE const u8* row_at(i64 y) const { return params.cells + params.grid.row_offset(y); }
  BIOTA_INLINE u32 colour(CellPlace at) const { return Mapper::colour({params, i32(at.x), i32(at.y)}, Maths{}); }
  BIOTA_INLINE bool is_blank(CellPlace at) const { return Cells::is_blank(params.grid, row_at(at.y), at.x); }

  /// Each band belongs to the pixels that cover its first row.
  BIOTA_INLINE CellPlace find(const Footprint& area) const {
    const i64 rows = i64(1) << summary.shift;
    for (i64 y = (area.y0 + rows - 1) & -rows; y < area.y1; y += rows) {
      const i64 band = (y >> summary.shift) - summary.first;
      if (u64(band) >= u64(summary.count)) continue;
      const i64 x = Cells::first_marked(params.grid, summary.rows + band * params.grid.row_bytes, area.x0, area.x1);
      for (i64 row = y; x >= 0 && row < min(y + rows, params.grid.height); ++row) {
        if (!is_blank({x, row})) return {x, row};
      }
    }
    return {-1, 0};
  }
};

/// On the CPU an index is a row of the picture, and on CUDA a pixel.
template <class Mapper, class Cells>
BIOTA_INLINE void draw_live(const LiveParams& params, u64 index) {
  const RenderParams& picture = params.picture;
  const i32 width = picture.viewport.width;
  const i32 row = i32(on_cuda ? u32(index) / u32(width) : index);
  const i32 first = on_cuda ? i32(u32(index) % u32(width)) : 0;
  for (i32 column = first; column < (on_cuda ? first + 1 : width); ++column) {
    picture.pixels[i64(row) * width + column] =
        shade_live(picture.viewport, picture.grid.width, picture.grid.height, picture.backdrop.colour, column, row,
                   LiveCells<Mapper, Cells>{picture, params.summary});
  }
}

struct SummaryParams {
  Geometry grid;
  const u8* cells;
  Summary summary;
  /// The stored row of the launch's first band, and the columns to summarise.
  i64 start;
  i64 x0;
  i64 x1;
};

/// Each team of threads summarises one band.
template <class Cells>
BIOTA_INLINE void summarise_band(const SummaryParams& params, u64 index) {
  const Geometry& grid = params.grid;
  const i64 band = params.start + i64(index / team_size);
  const i64 y0 = (params.summary.first + band) << params.summary.shift;
  const i64 y1 = min(y0 + (i64(1) << params.summary.shift), grid.height);
  auto* __restrict to = reinterpret_cast<u32*>(params.summary.rows + band * grid.row_bytes);
  for (i64 y = y0; y < y1; ++y) {
    const auto* __restrict from = reinterpret_cast<const u32*>(params.cells + grid.row_offset(y));
    const u32 kept = y == y0 ? 0 : ~0U;
    for (i32 line = 0; line < Cells::lines; ++line) {
      const WordSpan span = Cells::span(grid, line, params.x0, params.x1);
      for (i64 word = span.first + i64(index % team_size); word < span.end; word += team_size)
        to[word] = (to[word] & kept) | from[word];
    }
  }
}

}  // namespace biota::kernels
