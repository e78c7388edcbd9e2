// Animated GIF and mp4 files.
#pragma once

#include <memory>

#include "host/io/image.hpp"

namespace biota::host::io {

class VideoWriter {
 public:
  virtual ~VideoWriter() = default;

  /// Every frame has the size of the first.
  virtual void add(const Image& frame) = 0;
  virtual void finish() = 0;
};

/// Throws an Error if it is not installed.
std::filesystem::path find_ffmpeg();

/// Throws an Error unless the name ends in .gif, or in .mp4 with ffmpeg installed.
void check_video_format(const std::filesystem::path& path);

std::unique_ptr<VideoWriter> open_video(const std::filesystem::path& path, int frames_per_second);

}  // namespace biota::host::io
