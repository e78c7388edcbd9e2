// A PNG's samples as the file holds them, for pictures that are data. `decode_png` corrects them for display.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "kernels/platform.hpp"

namespace biota::host::io {

struct PngSamples {
  /// Red, green, blue and opacity, each from 0 to `white`.
  using Pixel = std::array<u16, 4>;

  i64 width = 0;
  i64 height = 0;
  /// 255, or 65,535 for a file of 16 bits.
  int white = 255;
  /// In rows from the top.
  std::vector<Pixel> pixels;
};

bool is_png(std::string_view bytes);

/// Throws an Error that names `file`.
PngSamples read_png_samples(const std::string& file, std::string_view bytes);

}  // namespace biota::host::io
