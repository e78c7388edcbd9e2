#include "host/io/image.hpp"

#include <png.h>

namespace biota::host::io {

void write_png(const Image& image, OutputFile& file) {
  std::vector<u8> channels;
  channels.reserve(3 * image.pixels.size());
  for (const u32 pixel : image.pixels) {
    for (const int shift : {16, 8, 0}) channels.push_back(static_cast<u8>(pixel >> shift));
  }
  png_image header{};
  header.version = PNG_IMAGE_VERSION;
  header.width = image.width;
  header.height = image.height;
  header.format = PNG_FORMAT_RGB;
  header.flags = image.pixels.size() > 1 << 20 ? PNG_IMAGE_FLAG_FAST : 0;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(header);
  std::string encoded(size, '\0');
  if (png_image_write_to_memory(&header, encoded.data(), &size, 0, channels.data(), 0, nullptr) == 0)
    file.fail(header.message);
  file.write({encoded.data(), size});
}

}  // namespace biota::host::io
