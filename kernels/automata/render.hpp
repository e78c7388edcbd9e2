// Draws a viewport of the grid through the program's mapper.
#pragma once

#include "kernels/automata/geometry.hpp"
#include "kernels/maths.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels {

/// The sums of some colours.
struct Samples {
  u32 red_and_blue;
  u32 green;
  u32 count;

  BIOTA_INLINE u32 mean() const {
    if (count <= 1) return opaque | (count == 0 ? background_colour : red_and_blue | green << 8);
    return opaque | (red_and_blue >> 16) / count << 16 | green / count << 8 | (red_and_blue & 0xFFFF) / count;
  }
};

/// The samples of pixel `index`, given `colour_at(x, y)` for cells. A pixel that covers several cells is the mean of
/// up to 4 x 4 of them, so a picture costs by its pixels however large the grid.
template <class ColourAt>
BIOTA_INLINE Samples sample_pixel(const Viewport& view, i64 width, i64 height, u64 index, const ColourAt& colour_at) {
  const i32 side = clamp(ceil(view.units_per_pixel), 1, 4);
  const u32 column = u32(index) % u32(view.width);
  const u32 row = u32(index) / u32(view.width);
  const f64 left = max(view.left + column * view.units_per_pixel, 0.0);
  const f64 right = min(view.left + (column + 1) * view.units_per_pixel, f64(width));
  const f64 top = min(view.top - row * view.units_per_pixel, f64(height));
  const f64 bottom = max(view.top - (row + 1) * view.units_per_pixel, 0.0);
  if (!(left < right && bottom < top)) return {};

  const auto sample = [&](f64 from, f64 to, i32 i, i64 size) {
    return min(i32(from + (to - from) * (i + 0.5) / side), i32(size - 1));
  };
  u32 red_and_blue = 0;
  u32 green = 0;
  for (i32 j = 0; j < side; ++j) {
    for (i32 i = 0; i < side; ++i) {
      const u32 colour = colour_at(sample(left, right, i, width), sample(bottom, top, j, height));
      red_and_blue += colour & 0xFF00FF;
      green += colour >> 8 & 0xFF;
    }
  }
  return {red_and_blue, green, u32(side * side)};
}

/// As `sample_pixel`, for a grid of that size that lies on a backdrop.
template <class ColourAt>
BIOTA_INLINE Samples sample_plane(const Viewport& view, const Backdrop& plane, i64 width, i64 height, u64 index,
                                  const ColourAt& colour_at) {
  return sample_pixel(view, plane.width, plane.height, index, [&](i32 x, i32 y) {
    const bool inside = u64(x - plane.corner_x) < u64(width) && u64(y - plane.corner_y) < u64(height);
    return inside ? u32(colour_at(i32(x - plane.corner_x), i32(y - plane.corner_y))) : plane.colour;
  });
}

/// What a mapper sees.
struct ShownCell : DrawingCell {
  const RenderParams& params;
  i32 row;

  BIOTA_INLINE ShownCell(const RenderParams& given, i32 column, i32 stored_row)
      : DrawingCell{{column, i32(stored_row + given.grid.first_row),
                     generation_number(given.step - (given.rows_are_past ? stored_row : 0))},
                    given.key},
        params(given),
        row(stored_row) {}

  template <class Field>
  BIOTA_INLINE auto read(Field /*field*/, i32 /*dx*/, i32 /*dy*/) const {
    return Field::load(params.grid, params.cells + params.grid.row_offset(row), x);
  }
};

template <class Mapper>
BIOTA_INLINE void render_pixel(const RenderParams& params, u64 index) {
  const auto colour_at = [&](i32 x, i32 y) { return Mapper::colour({params, x, y}, Maths{}); };
  const Samples samples =
      sample_plane(params.viewport, params.backdrop, params.grid.width, params.grid.height, index, colour_at);
  if (params.keeps_samples) {
    reinterpret_cast<Samples*>(params.pixels)[index] = samples;
  } else {
    params.pixels[index] = samples.mean();
  }
}

}  // namespace biota::kernels
