#include "host/simulanka/shapes.hpp"

#include <algorithm>
#include <cmath>

namespace biota::host::simulanka {
namespace {

/// The share of a pixel that a shape covers. Both are in pixels.
f64 coverage(const Shape& shape, int column, int row) {
  if (shape.form == Shape::Form::rectangle) {
    const auto overlap = [](f64 low, f64 high, f64 at) {
      return std::max(std::min(high, at + 1) - std::max(low, at), 0.0);
    };
    return overlap(shape.x0, shape.x1, column) * overlap(shape.y0, shape.y1, row);
  }
  const f64 dx = shape.x1 - shape.x0;
  const f64 dy = shape.y1 - shape.y0;
  const f64 x = column + 0.5 - shape.x0;
  const f64 y = row + 0.5 - shape.y0;
  const f64 along = dx == 0 && dy == 0 ? 0 : std::clamp((x * dx + y * dy) / (dx * dx + dy * dy), 0.0, 1.0);
  const f64 gap = std::sqrt((x - along * dx) * (x - along * dx) + (y - along * dy) * (y - along * dy));
  return std::clamp(std::min(shape.radius + 0.5 - gap, 2 * shape.radius), 0.0, 1.0);
}

u32 blend(u32 under, u32 over, f64 share) {
  u32 mixed = kernels::opaque;
  for (const int shift : {0, 8, 16})
    mixed |= static_cast<u32>(std::lround((under >> shift & 255) * (1 - share) + (over >> shift & 255) * share))
             << shift;
  return mixed;
}

/// The pixels from 0 up to `size` that may be within `margin` of the span from a to b.
std::pair<int, int> reach(f64 a, f64 b, f64 margin, f64 size) {
  return {static_cast<int>(std::clamp(std::min(a, b) - margin - 1, 0.0, size)),
          static_cast<int>(std::clamp(std::max(a, b) + margin + 2, 0.0, size))};
}

}  // namespace

io::Image paint(std::span<const Shape> shapes, const kernels::Viewport& viewport, bool snapped) {
  io::Image image = io::Image::filled(viewport.width, viewport.height, kernels::opaque | canvas_colour);
  for (Shape shape : shapes) {
    for (f64* x : {&shape.x0, &shape.x1}) *x = (*x - viewport.left) / viewport.units_per_pixel;
    for (f64* y : {&shape.y0, &shape.y1}) *y = (*y - (canvas_side - viewport.top)) / viewport.units_per_pixel;
    shape.radius /= viewport.units_per_pixel;
    if (snapped && shape.form == Shape::Form::rectangle && std::min(shape.x1 - shape.x0, shape.y1 - shape.y0) >= 1) {
      for (f64* edge : {&shape.x0, &shape.x1, &shape.y0, &shape.y1}) *edge = std::round(*edge);
    }
    const auto [left, right] = reach(shape.x0, shape.x1, shape.radius, image.width);
    const auto [top, bottom] = reach(shape.y0, shape.y1, shape.radius, image.height);
    for (int row = top; row < bottom; ++row) {
      for (int column = left; column < right; ++column) {
        const f64 share = coverage(shape, column, row);
        u32& pixel = image.pixels[static_cast<std::size_t>(row) * image.width + column];
        if (share > 0) pixel = share == 1 ? kernels::opaque | shape.colour : blend(pixel, shape.colour, share);
      }
    }
  }
  return image;
}

}  // namespace biota::host::simulanka
