// Draws a grid on its device for people who are watching. kernels/automata/live.hpp says how.
#pragma once

#include "host/automata/device_store.hpp"
#include "kernels/automata/live.hpp"

namespace biota::host::automata {

class DeviceView final : public LiveView {
 public:
  DeviceView(std::shared_ptr<DeviceStore> store, u64 seed) : store_(std::move(store)), seed_(seed) {}

  bool draw(const kernels::Viewport& viewport, u32 beyond, u64 step, const model::Surface& surface) override;
  void remember_line(u64 step, i64 most) override;

 private:
  /// True if all of it now shows the present cells.
  bool renew_summary(const kernels::RenderParams& picture);

  std::shared_ptr<DeviceStore> store_;
  u64 seed_;

  /// The summary is in the layout that the store had after this many.
  u64 moves_ = 0;
  device::Buffer bands_;
  kernels::Summary summary_{};
  /// The shift, bands, columns and row length that the summary is for.
  std::array<i64, 6> scope_{};
  i64 next_band_ = 0;
  i64 stale_bands_ = 0;
  u64 version_ = 0;

  /// Room for twice the most, filled from the end, so that the lines are seldom moved.
  device::Buffer lines_;
  /// The remembered lines as a grid, with the oldest at the top.
  kernels::Geometry past_{};
  i64 newest_ = 0;
  i64 most_lines_ = 0;
};

}  // namespace biota::host::automata
