// What charts in SVG have in common.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "kernels/platform.hpp"

namespace biota::host::io {

/// `style` is attributes. `text` may be anything.
std::string text_at(f64 x, f64 y, std::string_view style, std::string_view text);

/// On white.
std::string svg_document(f64 width, f64 height, std::string_view body);

/// An axis, on which the values from `low` to `high` lie from `start` to `end`.
struct Scale {
  f64 start;
  f64 end;
  f64 low = INFINITY;
  f64 high = -INFINITY;

  void include(f64 value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }

  void pad(f64 share) {
    if (low > high) low = high = 0;
    const f64 spare = high > low ? (high - low) * share : std::max(std::abs(low) / 10, 1.0);
    low -= spare;
    high += spare;
  }

  f64 at(f64 value) const { return start + (value - low) / (high - low) * (end - start); }

  /// About six round numbers.
  std::vector<f64> ticks() const {
    const f64 power = std::pow(10.0, std::floor(std::log10((high - low) / 6)));
    const f64 ratio = (high - low) / 6 / power;
    const f64 step = power * (ratio > 5 ? 10 : ratio > 2 ? 5 : ratio > 1 ? 2 : 1);
    std::vector<f64> values;
    for (int i = 0; i < 12 && (std::ceil(low / step) + i) * step <= high; ++i)
      values.push_back((std::ceil(low / step) + i) * step + 0.0);
    return values;
  }
};

}  // namespace biota::host::io
