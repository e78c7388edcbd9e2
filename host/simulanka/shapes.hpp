// What VISUALIZE draws, and pictures of it.
#pragma once

#include <span>

#include "host/io/image.hpp"
#include "kernels/viewport.hpp"

namespace biota::host::simulanka {

constexpr int canvas_side = 600;
constexpr u32 canvas_colour = 0x141414;

/// In the canvas's units, with y downward.
struct Shape {
  enum class Form { rectangle, line, circle };

  Form form = Form::rectangle;
  /// Two corners or two ends. A circle has its centre twice.
  f64 x0 = 0;
  f64 y0 = 0;
  f64 x1 = 0;
  f64 y1 = 0;
  /// Of a line, half its thickness.
  f64 radius = 0;
  u32 colour = 0;
};

/// Later shapes cover earlier ones. Edges are smoothed.
/// With `snapped`, rectangles cover whole pixels, so that tiles show no seams at any zoom.
io::Image paint(std::span<const Shape> shapes, const kernels::Viewport& viewport, bool snapped = false);

}  // namespace biota::host::simulanka
