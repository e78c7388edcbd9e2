#include "host/automata/device_view.hpp"

#include <algorithm>
#include <cmath>

#include "host/automata/device_renderer.hpp"

namespace biota::host::automata {

bool DeviceView::draw(const kernels::Viewport& viewport, u32 beyond, u64 step, const model::Surface& surface) {
  if (std::exchange(moves_, store_->moves()) != store_->moves()) {
    bands_ = {};
    summary_ = {};
    scope_ = {};
  }
  kernels::RenderParams picture{store_->geometry(), store_->front(), viewport, nullptr,        mapper_key(seed_, step),
                                {.colour = beyond}, false,           step,     most_lines_ > 0};
  if (most_lines_ > 0) {
    picture.grid = past_;
    picture.cells = lines_.as() + newest_ * past_.row_bytes;
    picture.viewport.top -= static_cast<f64>(most_lines_ - past_.height);
  }
  const kernels::Viewport& view = picture.viewport;
  const bool settled = view.units_per_pixel <= 2 || renew_summary(picture);
  const u64 pixels = u64{1} * view.width * view.height;
  const device::Work work = store_->device().target().is_cuda()
                                ? device::Work{pixels, 200}
                                : device::Work{static_cast<u64>(view.height), 50.0 * view.width};
  store_->paint_on(surface, pixels, [&](u32* target) {
    picture.pixels = target;
    store_->kernels(KernelGroup::live).launch(entry::draw_live, work, {picture, summary_});
  });
  return settled;
}

bool DeviceView::renew_summary(const kernels::RenderParams& picture) {
  constexpr double bytes_per_pixel = 64;
  const kernels::Viewport& view = picture.viewport;
  const kernels::Geometry& grid = picture.grid;
  const auto within = [](f64 at, i64 size) { return static_cast<i64>(std::clamp(at, 0.0, static_cast<f64>(size))); };
  const int shift = std::min(std::ilogb(view.units_per_pixel), 30);
  const i64 x0 = within(view.left - 1, grid.width);
  const i64 x1 = within(view.left + view.width * view.units_per_pixel + 2, grid.width);
  const i64 first = within(view.top - view.height * view.units_per_pixel, grid.height) >> shift;
  const i64 count = kernels::ceil_divide(within(view.top + 1, grid.height), i64{1} << shift) - first;

  if (const std::array<i64, 6> scope{shift, first, count, x0, x1, grid.row_bytes}; scope != scope_) {
    scope_ = scope;
    if (bands_.bytes() < static_cast<u64>(count * grid.row_bytes))
      bands_ = store_->device().allocate(count * grid.row_bytes);
    summary_ = {bands_.as(), first, 0, shift};
    next_band_ = 0;
    stale_bands_ = count;
  }
  if (std::exchange(version_, store_->version()) != store_->version()) stale_bands_ = count;

  const double band_bytes = std::ldexp(store_->plan().layout.cell_bits / 8.0 * static_cast<double>(x1 - x0), shift) + 1;
  const u64 team = device::team_size(store_->device());
  for (auto allowed = static_cast<i64>(bytes_per_pixel * view.width * view.height / band_bytes) + 1;
       allowed > 0 && stale_bands_ > 0;) {
    const i64 bands = std::min({allowed, stale_bands_, count - next_band_});
    store_->kernels(KernelGroup::live)
        .launch(entry::summarise, {bands * team, band_bytes / 16}, {grid, picture.cells, summary_, next_band_, x0, x1});
    summary_.count = std::max(summary_.count, next_band_ + bands);
    next_band_ = (next_band_ + bands) % count;
    allowed -= bands;
    stale_bands_ -= bands;
  }
  return stale_bands_ == 0;
}

void DeviceView::remember_line(u64 /*step*/, i64 most) {
  most_lines_ = most;
  store_->is_pinned = true;
  const kernels::Geometry& line = store_->geometry();
  const i64 bytes = line.row_bytes;
  if (lines_.as() == nullptr) {
    lines_ = store_->device().allocate(2 * most * bytes);
    past_ = line;
    past_.height = past_.margin_y = 0;
    newest_ = 2 * most;
  }
  if (newest_ == 0) {
    store_->device().copy(lines_.as() + most * bytes, lines_.as(), most * bytes);
    newest_ = most;
  }
  store_->device().copy(lines_.as() + --newest_ * bytes, store_->front() + line.row_offset(0), bytes);
  past_.height = std::min(past_.height + 1, most);
}

}  // namespace biota::host::automata
