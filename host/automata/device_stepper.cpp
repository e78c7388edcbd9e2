#include "host/automata/device_stepper.hpp"

#include "base/error.hpp"
#include "dsl/cell/parameters.hpp"
#include "host/system/process.hpp"

namespace biota::host::automata {

namespace {

/// The knob "bands", by the tiles that each worker has.
constexpr std::pair<const char*, i64> band_heights[] = {
    {"usual", dsl::cell::usual_tiles_per_worker}, {"tall", 1}, {"short", 4 * dsl::cell::usual_tiles_per_worker}};

const auto& band_height_of(const tuning::Placement& placement) {
  for (const auto& height : band_heights) {
    if (placement.choice("bands") == height.first) return height;
  }
  return band_heights[0];
}

}  // namespace

DeviceStepper::DeviceStepper(std::shared_ptr<DeviceStore> store, u64 seed, TunedPlans plans, device::Backend backend,
                             tuning::Placement placement)
    : Tunable(std::move(backend), std::move(placement)),
      store_(std::move(store)),
      plans_(std::move(plans)),
      key_(stream_key(seed, kernels::Stream::updater)) {
  fit_to_store();
}

double DeviceStepper::cost_of(double tile_cells, i32 generations) const {
  const int lanes = plan_.tiling.tile_threads * plan_.target.vector_bits / 32;
  return tile_cells * generations * plan_.cell_cost / lanes;
}

dsl::cell::Bands DeviceStepper::bands_for(i64 tiles_per_worker) const {
  u64 workers = stepping().resident_indices(entry::advance);
  // More tiles than the CPU will share out only repeat more rows.
  if (!plan_.target.is_cuda()) {
    const double instructions = cost_of(static_cast<double>(store_->shape().cells()), plan_.tiling.depth);
    workers = std::clamp<u64>(static_cast<u64>(instructions / device::instructions_worth_sharing), 1, workers);
  }
  return choose_bands(store_->shape(), plan_, workers, tiles_per_worker);
}

std::vector<tuning::Knob> DeviceStepper::own_knobs() const {
  tuning::Knob bands{"bands", band_height_of(placement()).first};
  for (const auto& [name, tiles] : band_heights) {
    if (bands_for(tiles) != bands_) bands.alternatives.emplace_back(name);
  }
  std::vector<tuning::Knob> knobs = plans_.knobs(placement());
  knobs.push_back(std::move(bands));
  return knobs;
}

void DeviceStepper::adopt(const tuning::Placement& next) {
  dsl::cell::Plan plan = plans_.plan_for(next);
  const bool moves = next.device != placement().device || plan.tiling != plan_.tiling;
  if (!moves && bands_for(band_height_of(next).second) == bands_) return;
  // What was at rest is forgotten either way.
  const auto start_at = [&](const tuning::Placement& where) {
    where.set_width();
    fit_to_store(where);
    store_->take_disturbed_rows();
    store_->disturb(0, grid_.height);
    prepare();
  };
  try {
    if (moves) store_->move_to(next.device, std::move(plan));
  } catch (const Error&) {
    start_at(placement());
    throw;
  }
  start_at(next);
}

void DeviceStepper::fit_to_store(const tuning::Placement& where) {
  // With fewer, there is too little to skip to pay for keeping track.
  constexpr i64 least_patches = 4;
  stages_ = plan_.strategy->stages();
  numbers_ = with_parameters(plan_.strategy->numbers(plan_), store_->automaton());
  convolver();
  const auto is_real = [](const dsl::cell::Field& field) { return field.type == Type::real; };
  const bool watches = !non_finite_ && !plan_.is_on_planes() && std::ranges::any_of(store_->shape().fields, is_real);
  watch_ = watches ? store_->device().allocate(sizeof(u64)) : device::Buffer();
  bands_ = bands_for(band_height_of(where).second);
  if (bands_.strips * kernels::ceil_divide(grid_.height, bands_.rows) > i64{1} << 31)
    throw Error("{} is too large: it has more than 2^31 tiles", describe_grid(store_->shape()));
  const i64 patches = bands_.strips * kernels::ceil_divide(grid_.height, bands_.patch_rows);
  activity_.reset();
  if (is_autonomous(store_->automaton()) && plan_.strategy->can_skip() && patches >= least_patches &&
      patches < i64{1} << 31 && !system::environment_variable("BIOTA_NO_SKIPPING"))
    activity_.emplace(store_->device(), stepping(), plan_, grid_, bands_.patch_rows);
}

DeviceConvolver* DeviceStepper::convolver() {
  if (convolver_device_ != &store_->device()) {
    convolver_device_ = nullptr;
    convolver_.reset();
    if (!plan_.strategy->convolutions().empty()) convolver_.emplace(*store_);
    convolver_device_ = &store_->device();
  }
  return convolver_ ? &*convolver_ : nullptr;
}

void DeviceStepper::prepare() {
  if (activity_) run_pass(0, 1, nullptr);
  store_->copy_front_to_back();
  store_->device().synchronise();
}

u64 DeviceStepper::advance(u64 step, u64 most) {
  for (u64 done = 0; done < most;) {
    const u64 count = most - done >= stride() ? stride() : plan_.tiling.fixed_depth ? 1 : most - done;
    run_pass(step + done, static_cast<i32>(count), watch_.as<u64>());
    store_->swap_buffers();
    done += count;
  }
  if (watch_.bytes() == 0) {
    store_->device().synchronise();
  } else if (const u64 word = store_->device().fetch(watch_.as<u64>(), 1)[0]; word != 0) {
    non_finite_ = kernels::NonFinite::from_word(word);
    watch_ = {};
  }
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
    stepping().launch(entry::stage.numbered(number++), work,
                      {grid_, store_->front(), static_cast<u32>(bands_.strips), bands_.patch_rows, active});
  }
}

/// From the front buffer to the back. A substep before the last leaves its result in the front one, with its halos.
void DeviceStepper::run_pass(u64 step, i32 generations, u64* non_finite) {
  const dsl::cell::Tiling& tiling = plan_.tiling;
  const i64 tiles = bands_.strips * kernels::ceil_divide(grid_.height, bands_.rows);
  const auto tile_cells = static_cast<double>(std::min<i64>(tiling.strip, grid_.width) * bands_.rows);
  wake_disturbed_rows();
  const kernels::ActivePatches active = activity_ ? activity_->begin_pass(generations) : kernels::ActivePatches{};
  run_stages(active);
  if (DeviceConvolver* sums = convolver()) sums->run();
  const auto& first = tiling.fixed_depth && generations != tiling.depth ? entry::advance_one : entry::advance;
  for (int substep = 0; substep < std::ssize(plan_.substeps); ++substep) {
    if (substep > 0) store_->swap_buffers();
    stepping().launch(substep == 0 ? first : entry::advance.numbered(substep),
                      {static_cast<u64>(tiles * tiling.tile_threads), cost_of(tile_cells, generations)},
                      {grid_, store_->front(), store_->back(), static_cast<u32>(bands_.strips),
                       static_cast<i32>(bands_.rows), generations, step, key_, active, numbers_, non_finite});
    store_->wrap_edges(store_->back(), active);
  }
  if (activity_) activity_->end_pass(store_->front(), store_->back());
}

}  // namespace biota::host::automata
