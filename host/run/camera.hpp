// Takes pictures of a whole model, at a size that suits it.
#pragma once

#include <deque>
#include <optional>

#include "host/run/recorder.hpp"

namespace biota::host::run {

struct Framing {
  /// Pixels to a unit, in place of the model's own choice.
  std::optional<int> scale;
  /// A picture whose side would be longer than this is shrunk by a whole factor.
  int longest_side = 4096;
};

class Camera {
 public:
  Camera(const model::Canvas& canvas, const Framing& framing);

  bool is_timeline() const { return is_timeline_; }
  /// The most steps that a timeline can show, and how many make it as tall as three quarters of its width.
  u64 most_rows() const { return most_rows_; }
  u64 screenful() const;

  /// Adds the present to a timeline, which keeps the latest `rows`.
  void expose_row(model::Simulation& simulation, u64 rows);
  /// A timeline's time runs downward, and it is padded to at least `rows`.
  io::Image picture(model::Simulation& simulation, u64 rows = 0) const;
  /// The next of a video. It pulls back as an unbounded model grows, and keeps its size.
  io::Image frame(model::Simulation& simulation, u64 rows);

 private:
  Framing framing_;
  bool is_timeline_;
  bool is_unbounded_;
  std::optional<kernels::Viewport> following_;
  int row_pixels_ = 1;
  u64 most_rows_ = 1;
  kernels::Viewport viewport_{};
  std::deque<std::vector<u32>> rows_;
};

}  // namespace biota::host::run
