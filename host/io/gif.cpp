#include "host/io/gif.hpp"

#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <optional>

// giflib 5.2 has this, but only Debian's copy of the header declares it.
#if !BIOTA_GIFLIB_DECLARES_QUANTISER
extern "C" int GifQuantizeBuffer(unsigned width, unsigned height, int* colours, const GifByteType* red,
                                 const GifByteType* green, const GifByteType* blue, GifByteType* indices,
                                 GifColorType* palette);
#endif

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

/// A sum of pixels.
struct Tally {
  std::array<u64, 3> channels{};
  u64 count = 0;

  void add(const Tally& other) {
    for (std::size_t i = 0; i < channels.size(); ++i) channels[i] += other.channels[i];
    count += other.count;
  }
  GifColorType mean() const {
    const auto of = [&](int channel) { return static_cast<GifByteType>((channels[channel] + count / 2) / count); };
    return {of(0), of(1), of(2)};
  }
};

GifByteType nearest(const IndexedImage& indexed, GifColorType colour) {
  int best = 1 << 30;
  for (int i = 0; i < indexed.colours; ++i) {
    const int red = indexed.palette[i].Red - colour.Red;
    const int green = indexed.palette[i].Green - colour.Green;
    const int blue = indexed.palette[i].Blue - colour.Blue;
    best = std::min(best, (red * red + green * green + blue * blue) * max_colours + i);
  }
  return static_cast<GifByteType>(best % max_colours);
}

/// The library's palette is dark and its boxes are long and thin. A few rounds of k-means mend both.
void refine(const Image& image, IndexedImage& indexed) {
  constexpr int rounds = 4;
  const auto bin_of = [](u32 pixel) { return (pixel >> 9 & 0x7C00) | (pixel >> 6 & 0x3E0) | (pixel >> 3 & 0x1F); };
  std::vector<Tally> bins(1 << 15);
  for (const u32 pixel : image.pixels) bins[bin_of(pixel)].add({{pixel >> 16 & 255, pixel >> 8 & 255, pixel & 255}, 1});
  std::vector<GifByteType> index_of(bins.size());
  for (int round = 0; round < rounds; ++round) {
    std::array<Tally, max_colours> members{};
    for (std::size_t bin = 0; bin < bins.size(); ++bin) {
      if (bins[bin].count == 0) continue;
      index_of[bin] = nearest(indexed, bins[bin].mean());
      members[index_of[bin]].add(bins[bin]);
    }
    for (int colour = 0; colour < indexed.colours; ++colour) {
      if (members[colour].count > 0) indexed.palette[colour] = members[colour].mean();
    }
  }
  std::transform(image.pixels.begin(), image.pixels.end(), indexed.indices.begin(),
                 [&](u32 pixel) { return index_of[bin_of(pixel)]; });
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
  refine(image, indexed);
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
