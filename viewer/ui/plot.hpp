// Statistics over time.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "viewer/ui/theme.hpp"
#include "viewer/ui/window.hpp"

namespace biota::viewer {

struct PlotLine {
  std::string name;
  /// NaN for a gap.
  std::vector<f64> values;
  ImU32 colour = colours::accent;
};

struct PlotTime {
  std::span<const f64> steps;
  /// The model's step, which is before the last if it has been rewound.
  f64 now = 0;
  /// What a step is called.
  std::string_view unit = "step";
};

/// Labels axes for those steps and from 0 to 100 percent, along the edges of `room`. Gives what is left within them.
Area draw_percent_axes(const Area& room, f64 first_step, f64 last_step);

/// A card with the lines on one scale between labelled axes, and their values now, or those under the pointer.
void plot(const PlotTime& time, std::span<const PlotLine> lines, float height, float width = 0);

}  // namespace biota::viewer
