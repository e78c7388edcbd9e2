#include "host/io/png_samples.hpp"

#include <png.h>

#include <cstring>

#include "host/system/memory.hpp"

namespace biota::host::io {
namespace {

/// libpng reports a failure by a long jump, which must pass no destructor. So each call into it is made in `attempt`.
class PngDecoder {
 public:
  PngDecoder(std::string file, std::string_view bytes)
      : file_(std::move(file)),
        rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_read_fn(png_, this, supply);
  }
  PngDecoder(const PngDecoder&) = delete;
  PngDecoder& operator=(const PngDecoder&) = delete;
  ~PngDecoder() { png_destroy_read_struct(&png_, &info_, nullptr); }

  PngSamples read() {
    attempt([&] { png_read_info(png_, info_); });
    PngSamples samples{png_get_image_width(png_, info_), png_get_image_height(png_, info_),
                       png_get_bit_depth(png_, info_) == 16 ? 0xFFFF : 0xFF};
    system::require_memory(static_cast<f64>(samples.width * samples.height * sizeof(PngSamples::Pixel)), file_);
    samples.pixels.resize(samples.width * samples.height);
    std::vector<png_bytep> rows;
    for (i64 y = 0; y < samples.height; ++y)
      rows.push_back(reinterpret_cast<png_bytep>(&samples.pixels[y * samples.width]));
    attempt([&] {
      // Each format becomes four little-endian samples of 16 bits. A byte is widened by repeating it.
      png_set_expand_16(png_);
      png_set_gray_to_rgb(png_);
      png_set_add_alpha(png_, 0xFFFF, PNG_FILLER_AFTER);
      png_set_swap(png_);
      png_set_interlace_handling(png_);
      png_read_update_info(png_, info_);
      png_read_image(png_, rows.data());
      png_read_end(png_, nullptr);
    });
    for (PngSamples::Pixel& pixel : samples.pixels) {
      for (u16& sample : pixel) sample &= samples.white;
    }
    return samples;
  }

 private:
  template <class Calls>
  void attempt(const Calls& calls) {
    if (setjmp(png_jmpbuf(png_)) != 0) throw Error("cannot read the picture {}: {}", file_, failure_);
    calls();
  }

  static void fail(png_structp png, png_const_charp message) {
    static_cast<PngDecoder*>(png_get_error_ptr(png))->failure_ = message;
    png_longjmp(png, 1);
  }

  static void supply(png_structp png, png_bytep into, std::size_t count) {
    std::string_view& rest = static_cast<PngDecoder*>(png_get_io_ptr(png))->rest_;
    if (count > rest.size()) png_error(png, "it is cut short");
    std::memcpy(into, rest.data(), count);
    rest.remove_prefix(count);
  }

  std::string file_;
  std::string_view rest_;
  std::string failure_;
  png_structp png_;
  png_infop info_;
};

}  // namespace

bool is_png(std::string_view bytes) { return bytes.starts_with("\x89PNG"); }

PngSamples read_png_samples(const std::string& file, std::string_view bytes) { return PngDecoder(file, bytes).read(); }

}  // namespace biota::host::io
