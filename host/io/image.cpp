#include "host/io/image.hpp"

#include <png.h>

#include "base/error.hpp"

namespace biota::host::io {

std::string encode_png(const Image& image, bool quickly) {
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
  header.flags = quickly ? PNG_IMAGE_FLAG_FAST : 0;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(header);
  std::string encoded(size, '\0');
  if (png_image_write_to_memory(&header, encoded.data(), &size, 0, channels.data(), 0, nullptr) == 0)
    throw Error("cannot encode a picture: {}", static_cast<const char*>(header.message));
  encoded.resize(size);
  return encoded;
}

void write_png(const Image& image, OutputFile& file) { file.write(encode_png(image, image.pixels.size() > 1 << 20)); }

Image decode_png(std::string_view bytes) {
  png_image header{};
  header.version = PNG_IMAGE_VERSION;
  if (png_image_begin_read_from_memory(&header, bytes.data(), bytes.size()) != 0 &&
      u64{header.width} * header.height <= 1 << 26) {
    header.format = PNG_FORMAT_BGRA;
    Image image = Image::filled(static_cast<int>(header.width), static_cast<int>(header.height), 0);
    if (png_image_finish_read(&header, nullptr, image.pixels.data(), 0, nullptr) != 0) return image;
  }
  png_image_free(&header);
  throw Error("cannot decode a picture: {}", static_cast<const char*>(header.message));
}

}  // namespace biota::host::io
