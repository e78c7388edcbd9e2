#include "tests/support/tuning.hpp"

#include <utility>

#include "host/device/kernel_cache.hpp"

namespace biota::tests {

FreshFindings::FreshFindings() {
  const std::optional<fs::path> kernels = host::device::KernelCache::default_folder();
  if (!host::device::KernelCache(kernels, {}).problem()) {
    fs::create_directory(folder_.path() / "biota");
    fs::create_directory_symlink(kernels.value(), folder_.path() / "biota/kernels");
  }
  cache_.emplace("XDG_CACHE_HOME", folder_.path());
}

TimedModel::TimedModel(BackendCase backend, const fs::path& file, const host::model::Request& request, Cost cost)
    : cost_(std::move(cost)) {
  host::device::TuningOptions& tuning = backend.options.tuning;
  tuning.clock = [this] { return now(); };
  if (tuning.least_gpu_threads == host::device::TuningOptions().least_gpu_threads) tuning.least_gpu_threads = 1;
  simulation_ = host::languages::ModelFile(file).open(
      request, open_backend(backend.options, [this](const std::string& text) { warnings_ += text; }));
  timed_step_ = simulation_->step();
}

double TimedModel::now() {
  const u64 steps = simulation_->step() - std::exchange(timed_step_, simulation_->step());
  return seconds_ += static_cast<double>(steps) * cost_(simulation_->tunable()->placement());
}

bool TimedModel::advance_until(const std::function<bool()>& is_done, u64 most_steps) {
  simulation_->tuner().expect(1'000'000);
  for (const u64 end = simulation_->step() + most_steps; !is_done(); simulation_->advance(simulation_->stride())) {
    if (simulation_->step() >= end || simulation_->has_reached_goal()) return false;
  }
  return true;
}

}  // namespace biota::tests
