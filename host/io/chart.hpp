// Line charts with error bands, as SVG.
#pragma once

#include <string>
#include <vector>

#include "kernels/platform.hpp"

namespace biota::host::io {

struct Chart {
  struct Point {
    f64 x = 0;
    f64 y = 0;
    /// The band reaches this far above and below.
    f64 spread = 0;
  };
  struct Line {
    std::string name;
    std::vector<Point> points;
    bool is_joined = true;
  };

  std::string y_name;
  std::string x_name;
  /// If there are any, x is a place among them.
  std::vector<std::string> categories;
  std::vector<Line> lines;
};

/// The charts side by side, with one legend: they have the same lines. Points that are not finite are left out.
std::string svg_of(std::string_view title, std::string_view caption, const std::vector<Chart>& charts);

}  // namespace biota::host::io
