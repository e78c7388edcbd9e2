#include "host/io/gif.hpp"

#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <optional>

namespace biota::host::io {
namespace {

constexpr int max_colours = 256;

struct IndexedImage {
  std::array<GifColorType, max_colours> palette{};
  int colours = 0;
  std::vector<GifByteType> indices;
};

GifColorType channels_of(u32 pixel) {
  return {static_cast<GifByteType>(pixel >> 16), static_cast<GifByteType>(pixel >> 8), static_cast<GifByteType>(pixel)};
}

std::optional<IndexedImage> index_exactly(const Image& image) {
  // Open addressing. No pixel is 0, since all are opaque.
  constexpr u32 slots = 4 * max_colours;
  std::array<u32, slots> colour_in{};
  std::array<GifByteType, slots> index_in{};
  IndexedImage indexed;
  indexed.indices.reserve(image.pixels.size());
  for (const u32 pixel : image.pixels) {
    u32 slot = pixel * 0x9E3779B1U >> 22;
    while (colour_in[slot] != pixel && colour_in[slot] != 0) slot = (slot + 1) % slots;
    if (colour_in[slot] == 0) {
      if (indexed.colours == max_colours) return std::nullopt;
      colour_in[slot] = pixel;
      index_in[slot] = static_cast<GifByteType>(indexed.colours);
      indexed.palette[indexed.colours++] = channels_of(pixel);
    }
    indexed.indices.push_back(index_in[slot]);
  }
  return indexed;
}

IndexedImage quantise(const Image& image) {
  std::vector<GifByteType> red;
  std::vector<GifByteType> green;
  std::vector<GifByteType> blue;
  for (const u32 pixel : image.pixels) {
    const GifColorType colour = channels_of(pixel);
    red.push_back(colour.Red);
    green.push_back(colour.Green);
    blue.push_back(colour.Blue);
  }
  IndexedImage indexed{{}, max_colours, std::vector<GifByteType>(image.pixels.size())};
  if (GifQuantizeBuffer(image.width, image.height, &indexed.colours, red.data(), green.data(), blue.data(),
                        indexed.indices.data(), indexed.palette.data()) != GIF_OK) {
    throw std::bad_alloc();
  }
  // The library works on five bits a channel, so its palette is dark and coarse. Its grouping of pixels is good.
  std::array<std::array<u64, 4>, max_colours> totals{};
  for (std::size_t i = 0; i < image.pixels.size(); ++i) {
    std::array<u64, 4>& total = totals[indexed.indices[i]];
    total = {total[0] + red[i], total[1] + green[i], total[2] + blue[i], total[3] + 1};
  }
  for (int colour = 0; colour < indexed.colours; ++colour) {
    const std::array<u64, 4>& total = totals[colour];
    const auto mean = [&](int channel) {
      return static_cast<GifByteType>(total[channel] / std::max<u64>(total[3], 1));
    };
    indexed.palette[colour] = {mean(0), mean(1), mean(2)};
  }
  return indexed;
}

class GifWriter final : public VideoWriter {
 public:
  GifWriter(const std::filesystem::path& path, int frames_per_second)
      : file_(path), delay_(std::max(2, 100 / frames_per_second)), gif_(EGifOpen(&encoded_, collect, nullptr), close) {
    if (!gif_) throw std::bad_alloc();
    EGifSetGifVersion(gif_.get(), true);
  }

  void add(const Image& frame) override {
    if (!started_) start(frame);
    std::optional<IndexedImage> exact = index_exactly(frame);
    IndexedImage indexed = exact ? std::move(*exact) : quantise(frame);

    const GraphicsControlBlock timing{DISPOSE_DO_NOT, false, delay_, NO_TRANSPARENT_COLOR};
    std::array<GifByteType, 4> extension{};
    EGifGCBToExtension(&timing, extension.data());
    check(EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE, extension.size(), extension.data()));

    const int bits = GifBitSize(indexed.colours);
    const ColorMapObject palette{1 << bits, bits, false, indexed.palette.data()};
    check(EGifPutImageDesc(gif_.get(), 0, 0, frame.width, frame.height, false, &palette));
    check(EGifPutLine(gif_.get(), indexed.indices.data(), static_cast<int>(indexed.indices.size())));
    file_.write(std::exchange(encoded_, {}));
  }

  void finish() override {
    gif_.reset();
    file_.write(encoded_);
    file_.publish();
  }

 private:
  /// Collects in memory, so that no exception has to pass through the library.
  static int collect(GifFileType* gif, const GifByteType* bytes, int count) {
    static_cast<std::string*>(gif->UserData)->append(reinterpret_cast<const char*>(bytes), count);
    return count;
  }
  static void close(GifFileType* gif) { EGifCloseFile(gif, nullptr); }

  void check(int status) const {
    if (status != GIF_OK) file_.fail(GifErrorString(gif_->Error));
  }

  void start(const Image& frame) {
    constexpr std::string_view application = "NETSCAPE2.0";
    constexpr std::array<u8, 3> loop_forever{1, 0, 0};
    check(EGifPutScreenDesc(gif_.get(), frame.width, frame.height, 8, 0, nullptr));
    check(EGifPutExtensionLeader(gif_.get(), APPLICATION_EXT_FUNC_CODE));
    check(EGifPutExtensionBlock(gif_.get(), application.size(), application.data()));
    check(EGifPutExtensionBlock(gif_.get(), loop_forever.size(), loop_forever.data()));
    check(EGifPutExtensionTrailer(gif_.get()));
    started_ = true;
  }

  OutputFile file_;
  /// In hundredths of a second. Browsers take anything under 2 as 10.
  int delay_;
  std::string encoded_;
  std::unique_ptr<GifFileType, void (*)(GifFileType*)> gif_;
  bool started_ = false;
};

}  // namespace

std::unique_ptr<VideoWriter> open_gif(const std::filesystem::path& path, int frames_per_second) {
  return std::make_unique<GifWriter>(path, frames_per_second);
}

}  // namespace biota::host::io
