#include "viewer/recording.hpp"

#include "base/text.hpp"
#include "viewer/channel.hpp"

namespace biota::viewer {

std::filesystem::path unused_name(const std::string& stem, const std::string& extension) {
  std::filesystem::path path = stem + extension;
  std::error_code ignored;
  for (int number = 2; std::filesystem::exists(path, ignored); ++number)
    path = fmt::format("{}-{}{}", stem, number, extension);
  return path;
}

Recording::Recording(std::filesystem::path path) : path_(std::move(path)) {
  constexpr int frames_per_second = 30;
  host::io::OutputFile::check_writable(path_);
  encoder_ = std::async(std::launch::async, [this, video = host::io::open_video(path_, frames_per_second)] {
    host::io::Image frame;
    bool any = false;
    for (frames_.pop(frame); !frame.pixels.empty(); frames_.pop(frame)) {
      video->add(frame);
      any = true;
    }
    if (any) video->finish();
  });
}

Recording::~Recording() {
  stop();
  if (encoder_.valid()) encoder_.wait();
}

void Recording::add(const host::io::Image& frame) {
  constexpr i64 most_waiting_pixels = 1 << 27;
  if (stopping_) return;
  if (kept_ == 0) std::tie(width_, height_) = std::pair(frame.width, frame.height);
  if (frames_.size() * width_ * height_ > most_waiting_pixels) {
    ++dropped_;
    return;
  }
  host::io::Image fitted = host::io::Image::filled(width_, height_, kernels::opaque);
  for (i64 row = 0; row < std::min(height_, frame.height); ++row)
    std::copy_n(&frame.pixels[row * frame.width], std::min(width_, frame.width), &fitted.pixels[row * width_]);
  frames_.push(std::move(fitted));
  ++kept_;
}

void Recording::stop() {
  if (!std::exchange(stopping_, true)) frames_.push({});
}

std::optional<std::string> Recording::outcome() {
  if (!is_ready(encoder_)) return std::nullopt;
  encoder_.get();
  if (kept_ == 0) return "Nothing was recorded";
  return fmt::format("Saved {}, {}{}", path_.string(), count_of(kept_, "frame"),
                     dropped_ > 0 ? fmt::format(", without {} that came too fast to encode", dropped_) : "");
}

}  // namespace biota::viewer
