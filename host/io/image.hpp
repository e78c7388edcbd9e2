// A picture in host memory, and PNG files of it.
#pragma once

#include <vector>

#include "host/io/output_file.hpp"

namespace biota::host::io {

/// Pixels are 0xFFRRGGBB, in rows from the top.
struct Image {
  int width = 0;
  int height = 0;
  std::vector<u32> pixels;

  static Image filled(int width, int height, u32 colour) {
    return {width, height, std::vector<u32>(static_cast<std::size_t>(width) * height, colour)};
  }
};

void write_png(const Image& image, OutputFile& file);

}  // namespace biota::host::io
