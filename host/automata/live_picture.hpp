// Draws a grid on its device for people who are watching. kernels/automata/live.hpp says how.
#pragma once

#include "dsl/cell/plan.hpp"
#include "host/model/surface.hpp"
#include "kernels/automata/live.hpp"

namespace biota::host::automata {

class LivePicture {
 public:
  LivePicture(device::Device& device, const dsl::cell::Automaton& automaton, const dsl::cell::Plan& plan);

  /// `version` changes whenever the cells do. The `pixels` of `picture` are ignored. As Inspector::draw.
  bool draw(kernels::RenderParams picture, u64 version, const model::Surface& surface);

  /// Adds a line's cells below the `most` - 1 that were added last.
  void remember(const kernels::Geometry& line, const u8* cells, i64 most);
  /// The remembered lines as a grid, with the oldest at the top.
  std::pair<kernels::Geometry, const u8*> past() const;

 private:
  /// True if all of it is now of this version.
  bool renew_summary(const kernels::RenderParams& picture, u64 version);

  device::Device& device_;
  double cell_bytes_;
  std::unique_ptr<device::Module> module_;
  device::Kernel draw_;
  device::Kernel summarise_;
  device::Buffer scratch_;

  device::Buffer bands_;
  kernels::Summary summary_{};
  /// The shift, bands, columns and row length that the summary is for.
  std::array<i64, 6> scope_{};
  i64 next_band_ = 0;
  i64 stale_bands_ = 0;
  u64 version_ = 0;

  /// Room for twice the most, filled from the end, so that the lines are seldom moved.
  device::Buffer lines_;
  kernels::Geometry past_{};
  i64 newest_ = 0;
};

}  // namespace biota::host::automata
