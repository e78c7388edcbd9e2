#include "host/automata/activity.hpp"

#include "dsl/cell/entry_points.hpp"

namespace biota::host::automata {

Activity::Activity(device::Device& device, device::Kernels& stepping, const dsl::cell::Plan& plan,
                   const kernels::Geometry& grid, i64 patch_rows)
    : device_(device),
      kernels_(stepping),
      grid_(grid),
      strips_(kernels::ceil_divide(grid.width, plan.tiling.strip)),
      patch_rows_(patch_rows),
      rows_of_patches_(kernels::ceil_divide(grid.height, patch_rows)),
      unsettled_(device.allocate(strips_ * rows_of_patches_)) {
  for (device::Buffer& stamps : stamps_) stamps = device.allocate(sizeof(u32) * (strips_ + 1) * rows_of_patches_);
}

kernels::ActivePatches Activity::active_in(u32 pass) const {
  return {stamps_[pass % 2].as<u32>(), pass, strips_, patch_rows_};
}

void Activity::activate_patches(i64 first, i64 count, bool all) {
  kernels_.launch(dsl::cell::entry::activate_patches, {static_cast<u64>(count), 10},
                  kernels::ActivityParams{grid_, nullptr, nullptr, active_in(pass_), active_in(pass_), unsettled_.as(),
                                          false, first, all});
}

void Activity::disturb(i64 first_row, i64 end_row) {
  const i64 first = first_row / patch_rows_;
  if (end_row > first_row)
    activate_patches(first * strips_, (kernels::ceil_divide(end_row, patch_rows_) - first) * strips_, true);
}

kernels::ActivePatches Activity::begin_pass(i32 generations) {
  if (unchecked_passes_ > 0) return {};
  if (generations % generations_ != 0) activate_patches(0, strips_ * rows_of_patches_, false);
  generations_ = generations;
  return active_in(pass_);
}

void Activity::end_pass(const u8* before, const u8* after) {
  if (unchecked_passes_ > 0) {
    if (--unchecked_passes_ == 0) disturb(0, grid_.height);
    return;
  }
  kernels_.launch(dsl::cell::entry::note_changes, {strips_ * rows_of_patches_ * device::team_size(device_), 150},
                  kernels::ActivityParams{grid_, before, after, active_in(pass_), active_in(pass_ + 1), unsettled_.as(),
                                          generations_ == 1});
  ++pass_;

  // Where nearly all is active, looking for changes only costs. On a GPU, finding that out would cost a wait.
  constexpr int passes_between_looks = 16;
  constexpr double nearly_all = 0.95;
  if (device_.target().is_cuda() || --until_look_ > 0) return;
  unchecked_passes_ = active_share() > nearly_all ? passes_between_looks : 0;
  until_look_ = unchecked_passes_ > 0 ? 1 : passes_between_looks;
}

f64 Activity::active_share() {
  const std::vector<u32> stamps = device_.fetch(active_in(pass_).stamps, (strips_ + 1) * rows_of_patches_);
  i64 active = 0;
  for (std::size_t i = 0; i < stamps.size(); ++i) active += stamps[i] == pass_ && i % (strips_ + 1) != strips_ ? 1 : 0;
  return static_cast<f64>(active) / static_cast<f64>(strips_ * rows_of_patches_);
}

}  // namespace biota::host::automata
