// A rectangle of the plane for pictures, at any distance from the origin.
#pragma once

#include <cmath>

#include "host/sparse/tree_survey.hpp"

namespace biota::host::patterns {

struct Frame {
  f64 x0 = 0;
  f64 y0 = 0;
  f64 x1 = 0;
  f64 y1 = 0;

  static Frame of(const sparse::Extent& extent) {
    const Frame frame{extent.x0.approximate(), extent.y0.approximate(), extent.x1.approximate(),
                      extent.y1.approximate()};
    // Far from the origin, a double tells the pixels of a picture apart only if the picture is wide.
    constexpr int lost_bits = 38;
    const f64 farthest = std::max({-frame.x0, -frame.y0, frame.x1, frame.y1});
    const f64 least_side = std::floor(std::ldexp(farthest, -lost_bits));
    return frame.longer_side() >= least_side ? frame : frame.grown(least_side);
  }

  f64 longer_side() const { return std::max(x1 - x0, y1 - y0); }
  Frame grown(f64 by) const { return {x0 - by, y0 - by, x1 + by, y1 + by}; }
  bool holds(const Frame& other) const {
    return other.longer_side() == 0 || (x0 <= other.x0 && y0 <= other.y0 && other.x1 <= x1 && other.y1 <= y1);
  }
};

}  // namespace biota::host::patterns
