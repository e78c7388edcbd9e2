#include "host/run/camera.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/system/memory.hpp"

namespace biota::host::run {

Camera::Camera(const model::Canvas& canvas, const Framing& framing)
    : framing_(framing), is_timeline_(canvas.is_timeline), is_unbounded_(canvas.is_unbounded) {
  const f64 longest = std::max(canvas.width, canvas.height);
  const f64 fitting = std::floor(framing.longest_side / longest);
  row_pixels_ = static_cast<int>(std::clamp<f64>(fitting, 1, framing.scale.value_or(canvas.pixels_per_unit)));
  const f64 shrink = std::ceil(longest / framing.longest_side);
  const auto pixels = [&](f64 units) { return static_cast<i32>(std::ceil(units * row_pixels_ / shrink)); };
  viewport_ = {canvas.left, canvas.bottom + canvas.height, shrink / row_pixels_, pixels(canvas.width),
               is_timeline_ ? 1 : pixels(canvas.height)};
  most_rows_ = framing.longest_side / row_pixels_;

  // The pixels, and what an encoder makes of them.
  const int height = is_timeline_ ? framing.longest_side : viewport_.height;
  system::require_memory(14.0 * viewport_.width * height,
                         fmt::format("a picture of {} x {} pixels", viewport_.width, height));
}

u64 Camera::screenful() const { return std::max(3 * viewport_.width / 4 / row_pixels_, 1); }

void Camera::expose_row(model::Simulation& simulation, u64 rows) {
  rows_.push_back(simulation.render(viewport_).pixels);
  if (rows_.size() > rows) rows_.pop_front();
}

io::Image Camera::frame(model::Simulation& simulation, u64 rows) {
  if (!is_unbounded_) return picture(simulation, rows);
  const model::Canvas canvas = simulation.canvas();
  const auto side = [&](i32 pixels, i32 least) { return std::min(std::max(pixels, least), framing_.longest_side); };
  const auto centred = [&](f64 units_per_pixel) {
    const i32 width = side(viewport_.width, 640);
    const i32 height = side(viewport_.height, 480);
    return kernels::Viewport{std::floor(canvas.left + (canvas.width - width * units_per_pixel) / 2),
                             std::ceil(canvas.bottom + (canvas.height + height * units_per_pixel) / 2), units_per_pixel,
                             width, height};
  };
  const auto shows_all = [&](const kernels::Viewport& view) {
    return view.left <= canvas.left &&
           view.left + view.width * view.units_per_pixel + 1 >= canvas.left + canvas.width &&
           view.top >= canvas.bottom + canvas.height &&
           view.top - view.height * view.units_per_pixel - 1 <= canvas.bottom;
  };
  if (!following_) following_ = centred(1 / std::exp2(std::floor(std::log2(1 / viewport_.units_per_pixel))));
  while (!shows_all(*following_)) {
    const kernels::Viewport moved = centred(following_->units_per_pixel);
    const bool has_room = 1.5 * canvas.width < moved.width * moved.units_per_pixel &&
                          1.5 * canvas.height < moved.height * moved.units_per_pixel;
    following_ = has_room ? moved : centred(2 * moved.units_per_pixel);
  }
  return simulation.render(*following_);
}

io::Image Camera::picture(model::Simulation& simulation, u64 rows) const {
  if (!is_timeline_)
    return simulation.render(is_unbounded_ ? Camera(simulation.canvas(), framing_).viewport_ : viewport_);
  const int height = static_cast<int>(std::max(rows, rows_.size())) * row_pixels_;
  io::Image image = io::Image::filled(viewport_.width, height, kernels::opaque | kernels::background_colour);
  auto out = image.pixels.begin();
  for (const std::vector<u32>& row : rows_) {
    for (int copy = 0; copy < row_pixels_; ++copy) out = std::copy(row.begin(), row.end(), out);
  }
  return image;
}

}  // namespace biota::host::run
