// Which patches of a grid are active. kernels/automata/activity.hpp says how and why.
#pragma once

#include "dsl/cell/plan.hpp"
#include "host/device/kernels.hpp"
#include "kernels/automata/activity.hpp"

namespace biota::host::automata {

class Activity {
 public:
  /// At first every patch is settled, as is right for a blank grid that stays so.
  Activity(device::Device& device, device::Kernels& stepping, const dsl::cell::Plan& plan,
           const kernels::Geometry& grid, i64 patch_rows);

  /// The cells of those rows are no longer as a pass left them.
  void disturb(i64 first_row, i64 end_row);

  /// The patches that must take part in a pass of that length. Follow the pass with `end_pass`.
  kernels::ActivePatches begin_pass(i32 generations);
  void end_pass(const u8* before, const u8* after);

  /// Of the patches that the next pass will compute, from 0 to 1.
  f64 active_share();

 private:
  void activate_patches(i64 first, i64 count, bool all);
  kernels::ActivePatches active_in(u32 pass) const;

  device::Device& device_;
  device::Kernels& kernels_;
  kernels::Geometry grid_;
  u32 strips_;
  u32 patch_rows_;
  i64 rows_of_patches_;
  /// For even passes and for odd. A patch is active in the pass whose number it holds, so neither is ever cleared.
  std::array<device::Buffer, 2> stamps_;
  device::Buffer unsettled_;
  u32 pass_ = 1;
  i32 generations_ = 1;
  /// Passes to come in which all is computed and nothing is noted.
  int unchecked_passes_ = 0;
  int until_look_ = 4;
};

}  // namespace biota::host::automata
