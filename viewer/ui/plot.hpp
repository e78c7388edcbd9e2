// Statistics over time.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "viewer/ui/theme.hpp"

namespace biota::viewer {

struct PlotLine {
  std::string name;
  /// NaN for a gap.
  std::vector<f64> values;
  ImU32 colour = colours::accent;
};

/// A card with the lines on one scale, and their latest values, or those under the pointer.
void plot(std::span<const f64> steps, std::span<const PlotLine> lines, float height, float width = 0);

}  // namespace biota::viewer
