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

std::string encode_png(const Image& image, bool quickly);
void write_png(const Image& image, OutputFile& file);

/// Throws an Error if the bytes are not a PNG of at most 2^26 pixels.
Image decode_png(std::string_view bytes);

}  // namespace biota::host::io
