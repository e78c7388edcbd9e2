#include "host/run/camera.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/system/memory.hpp"

namespace biota::host::run {

Camera::Camera(const model::Canvas& canvas, const Framing& framing) : is_timeline_(canvas.is_timeline) {
  const f64 longest = std::max(canvas.width, canvas.height);
  const f64 fitting = std::floor(framing.longest_side / longest);
  row_pixels_ = static_cast<int>(std::clamp<f64>(fitting, 1, framing.scale.value_or(canvas.pixels_per_unit)));
  const f64 shrink = std::ceil(longest / framing.longest_side);
  const auto pixels = [&](f64 units) { return static_cast<i32>(std::ceil(units * row_pixels_ / shrink)); };
  viewport_ = {0, canvas.height, shrink / row_pixels_, pixels(canvas.width), is_timeline_ ? 1 : pixels(canvas.height)};
  most_rows_ = framing.longest_side / row_pixels_;

  // The pixels, and what an encoder makes of them.
  const int height = is_timeline_ ? framing.longest_side : viewport_.height;
  system::require_memory(14.0 * viewport_.width * height, system::available_memory(),
                         fmt::format("a picture of {} x {} pixels", viewport_.width, height));
}

u64 Camera::screenful() const { return std::max(3 * viewport_.width / 4 / row_pixels_, 1); }

void Camera::expose_row(model::Simulation& simulation, u64 rows) {
  rows_.push_back(simulation.render(viewport_).pixels);
  if (rows_.size() > rows) rows_.pop_front();
}

io::Image Camera::picture(model::Simulation& simulation, u64 rows) const {
  if (!is_timeline_) return simulation.render(viewport_);
  const int height = static_cast<int>(std::max(rows, rows_.size())) * row_pixels_;
  io::Image image = io::Image::filled(viewport_.width, height, kernels::opaque | kernels::background_colour);
  auto out = image.pixels.begin();
  for (const std::vector<u32>& row : rows_) {
    for (int copy = 0; copy < row_pixels_; ++copy) out = std::copy(row.begin(), row.end(), out);
  }
  return image;
}

}  // namespace biota::host::run
