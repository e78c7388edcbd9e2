#include "host/automata/live_picture.hpp"

#include <algorithm>
#include <cmath>

#include "dsl/cell/emit.hpp"

namespace biota::host::automata {

LivePicture::LivePicture(device::Device& device, const dsl::cell::Automaton& automaton, const dsl::cell::Plan& plan)
    : device_(device),
      cell_bytes_(plan.layout.cell_bits / 8.0),
      module_(device.compile(emit_live_kernels(automaton, plan))),
      draw_(module_->kernel("draw", plan.tiling.block_threads)),
      summarise_(module_->kernel("summarise", plan.tiling.block_threads)) {}

bool LivePicture::draw(kernels::RenderParams picture, u64 version, const model::Surface& surface) {
  const kernels::Viewport& view = picture.viewport;
  const bool settled = view.units_per_pixel <= 2 || renew_summary(picture, version);
  const u64 pixels = u64{1} * view.width * view.height;
  const device::Work work = device_.target().is_cuda() ? device::Work{pixels, 200}
                                                       : device::Work{static_cast<u64>(view.height), 50.0 * view.width};
  surface.paint(device_, pixels, scratch_, [&](u32* target) {
    picture.pixels = target;
    device_.launch(draw_, work, kernels::LiveParams{picture, summary_});
  });
  return settled;
}

bool LivePicture::renew_summary(const kernels::RenderParams& picture, u64 version) {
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
    if (bands_.bytes() < static_cast<u64>(count * grid.row_bytes)) bands_ = device_.allocate(count * grid.row_bytes);
    summary_ = {bands_.as(), first, 0, shift};
    next_band_ = 0;
    stale_bands_ = count;
  }
  if (std::exchange(version_, version) != version) stale_bands_ = count;

  const double band_bytes = std::ldexp(cell_bytes_ * static_cast<double>(x1 - x0), shift) + 1;
  const u64 team = device::team_size(device_);
  for (auto allowed = static_cast<i64>(bytes_per_pixel * view.width * view.height / band_bytes) + 1;
       allowed > 0 && stale_bands_ > 0;) {
    const i64 bands = std::min({allowed, stale_bands_, count - next_band_});
    device_.launch(summarise_, {bands * team, band_bytes / 16},
                   kernels::SummaryParams{grid, picture.cells, summary_, next_band_, x0, x1});
    summary_.count = std::max(summary_.count, next_band_ + bands);
    next_band_ = (next_band_ + bands) % count;
    allowed -= bands;
    stale_bands_ -= bands;
  }
  return stale_bands_ == 0;
}

void LivePicture::remember(const kernels::Geometry& line, const u8* cells, i64 most) {
  const i64 bytes = line.row_bytes;
  if (lines_.as() == nullptr) {
    lines_ = device_.allocate(2 * most * bytes);
    past_ = line;
    past_.height = past_.margin_y = 0;
    newest_ = 2 * most;
  }
  if (newest_ == 0) {
    device_.copy(lines_.as() + most * bytes, lines_.as(), most * bytes);
    newest_ = most;
  }
  device_.copy(lines_.as() + --newest_ * bytes, cells + line.row_offset(0), bytes);
  past_.height = std::min(past_.height + 1, most);
}

std::pair<kernels::Geometry, const u8*> LivePicture::past() const {
  return {past_, lines_.as() + newest_ * past_.row_bytes};
}

}  // namespace biota::host::automata
