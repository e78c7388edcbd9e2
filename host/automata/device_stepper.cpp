#include "host/automata/device_stepper.hpp"

#include "base/error.hpp"
#include "dsl/cell/emit_graph.hpp"
#include "host/system/process.hpp"

namespace biota::host::automata {

DeviceStepper::DeviceStepper(std::shared_ptr<DeviceStore> store, u64 seed)
    : store_(std::move(store)), numbers_(numbers_of(plan_.updater)), key_(stream_key(seed, kernels::Stream::updater)) {
  fit_to_store();
}

void DeviceStepper::fit_to_store() {
  // With fewer, there is too little to skip to pay for keeping track.
  constexpr i64 least_patches = 4;
  bands_ = choose_bands(store_->shape(), plan_, store_->device().parallelism());
  if (bands_.strips * kernels::ceil_divide(grid_.height, bands_.rows) > i64{1} << 31)
    throw Error("{} is too large: it has more than 2^31 tiles", describe_grid(store_->shape()));
  const i64 patches = bands_.strips * kernels::ceil_divide(grid_.height, bands_.patch_rows);
  activity_.reset();
  if (!uses_noise(plan_.updater) && patches >= least_patches && patches < i64{1} << 31 &&
      !system::environment_variable("BIOTA_NO_SKIPPING"))
    activity_.emplace(store_->device(), kernels_, plan_, grid_, bands_.patch_rows);
}

void DeviceStepper::prepare() {
  if (activity_) run_pass(0, 1);
  store_->copy_front_to_back();
  store_->device().synchronise();
}

u64 DeviceStepper::advance(u64 step, u64 most) {
  for (u64 done = 0; done < most;) {
    const u64 count = most - done >= stride() ? stride() : plan_.tiling.fixed_depth ? 1 : most - done;
    run_pass(step + done, static_cast<i32>(count));
    store_->swap_buffers();
    done += count;
  }
  store_->device().synchronise();
  return most;
}

std::vector<model::Statistic> DeviceStepper::counters() {
  if (!activity_) return {};
  wake_disturbed_rows();
  return {{"share_awake", activity_->active_share()}};
}

void DeviceStepper::wake_disturbed_rows() {
  for (const auto& [first, end] : store_->take_disturbed_rows()) {
    if (activity_) activity_->disturb(first, end);
  }
}

void DeviceStepper::run_stages(const kernels::ActivePatches& active) {
  const u64 team = device::team_size(store_->device());
  const u64 patches = bands_.strips * kernels::ceil_divide(grid_.height, bands_.patch_rows);
  int number = 0;
  for (const dsl::cell::Stage& stage : stages_) {
    const device::Work work =
        stage.piece == dsl::cell::Stage::Piece::row
            ? device::Work{grid_.rows() * team, stage.cost * static_cast<double>(grid_.width)}
            : device::Work{patches * team, stage.cost * plan_.tiling.strip / static_cast<double>(team)};
    kernels_.launch(entry::stage.numbered(number++), work,
                    {grid_, store_->front(), static_cast<u32>(bands_.strips), bands_.patch_rows, active});
  }
}

/// From the front buffer to the back.
void DeviceStepper::run_pass(u64 step, i32 generations) {
  const dsl::cell::Tiling& tiling = plan_.tiling;
  const i64 tiles = bands_.strips * kernels::ceil_divide(grid_.height, bands_.rows);
  const auto tile_cells = static_cast<double>(std::min<i64>(tiling.strip, grid_.width) * bands_.rows);
  const int lanes = tiling.tile_threads * plan_.target.vector_bits / 32;
  wake_disturbed_rows();
  const kernels::ActivePatches active = activity_ ? activity_->begin_pass(generations) : kernels::ActivePatches{};
  run_stages(active);
  kernels_.launch(tiling.fixed_depth && generations != tiling.depth ? entry::advance_one : entry::advance,
                  {static_cast<u64>(tiles * tiling.tile_threads), tile_cells * generations * plan_.cell_cost / lanes},
                  {grid_, store_->front(), store_->back(), static_cast<u32>(bands_.strips),
                   static_cast<i32>(bands_.rows), generations, step, key_, active, numbers_});
  store_->wrap_edges(store_->back(), active);
  if (activity_) activity_->end_pass(store_->front(), store_->back());
}

}  // namespace biota::host::automata
