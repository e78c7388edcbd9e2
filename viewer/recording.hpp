// A video of the window's picture, encoded on a thread of its own.
#pragma once

#include <tbb/concurrent_queue.h>

#include <future>
#include <optional>

#include "host/io/video.hpp"

namespace biota::viewer {

/// `stem` + `extension` in the working folder, with a number between them if that name is taken.
std::filesystem::path unused_name(const std::string& stem, const std::string& extension);

class Recording {
 public:
  explicit Recording(std::filesystem::path path);
  /// Finishes the file.
  ~Recording();

  /// It is cut or padded to the size of the first. If the encoder is far behind, the frame is left out.
  void add(const host::io::Image& frame);
  void stop();
  bool is_stopping() const { return stopping_; }

  /// Nothing while it is at work, and then once a sentence on what was written. Throws the encoder's Error.
  std::optional<std::string> outcome();

 private:
  std::filesystem::path path_;
  /// An empty image ends it.
  tbb::concurrent_bounded_queue<host::io::Image> frames_;
  std::future<void> encoder_;
  int width_ = 0;
  int height_ = 0;
  u64 kept_ = 0;
  u64 dropped_ = 0;
  bool stopping_ = false;
};

}  // namespace biota::viewer
