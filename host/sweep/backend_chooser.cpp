#include "host/sweep/backend_chooser.hpp"

#include <algorithm>
#include <future>
#include <numeric>
#include <utility>

#include "host/system/memory.hpp"

namespace biota::host::sweep {

BackendChooser::BackendChooser(const Campaign& campaign, const Machines& machines, u64 runs)
    : campaign_(campaign),
      machines_(machines),
      runs_(runs),
      whole_(device::open_backend(machines.options, machines.warn)),
      is_in_batches_(whole_.device && campaign.runs_in_batches(whole_)) {
  if (runs < 2 || (is_in_batches_ && !whole_.gpu)) return;
  const u64 before = system::resident_memory();
  device::Backend own_device = whole_;
  own_device.gpu = nullptr;
  const std::shared_ptr<model::Simulation> sample = campaign.open_sample(own_device);
  host_bytes_of_run_ = std::max(system::resident_memory(), before + 1) - before;
  if (sample && sample->tunable() != nullptr) run_ = sample->tunable()->job();
}

double BackendChooser::now() const { return whole_.tuning.now(); }

u64 BackendChooser::runs_merged() const {
  // Each takes a thread of the host's.
  constexpr u64 most_merged = 256;
  constexpr u64 size_to_fill_a_gpu = 1 << 22;
  if (!run_ || is_in_batches_) return 1;
  return std::clamp<u64>(size_to_fill_a_gpu / std::max<u64>(run_->size, 1), 1, std::min(runs_, most_merged));
}

Backends BackendChooser::first_backends() {
  start_ = now();
  if (whole_.device && whole_.device->target().is_cuda()) return backends_on_gpu(whole_.device);
  if (!whole_.gpu || !run_) return backends_on_cpu();

  constexpr u64 batches_in_one_on_gpu = 64;
  const u64 at_once =
      is_in_batches_ ? std::min(runs_, campaign_.runner(whole_)->batch_size() * batches_in_one_on_gpu) : runs_merged();
  const tuning::Job job{"campaign of " + run_->kernel, run_->size * at_once, run_->gpu_threads * at_once, run_->bytes,
                        run_->compile_seconds};
  if (const tuning::Placement first = tuning::first_placement(whole_, job); first.device != whole_.device)
    return backends_on_gpu(first.device);
  if (whole_.tuning.is_on && job.fills_a_gpu(whole_)) together_ = job;
  return backends_on_cpu();
}

/// Whole runs share a machine best, so each thread gets its own unless they are too few, or too large for its memory.
Backends BackendChooser::backends_on_cpu() const {
  device::BackendOptions options = machines_.options;
  const u64 threads = options.cpu.threads > 0 ? options.cpu.threads : system::available_cores();
  const u64 count = std::min({threads, runs_, 1 + system::available_memory() / (2 * host_bytes_of_run_)});
  if (count < 2) return {whole_};
  // With a spare GPU, each worker's tuner may move a long run there by itself.
  if (!whole_.gpu) options.name = whole_.name();
  options.cpu.threads = static_cast<int>(threads / count);
  Backends backends;
  while (backends.size() < count)
    backends.push_back(device::open_backend(options, backends.empty() ? machines_.warn : WarningSink()));
  return backends;
}

Backends BackendChooser::backends_on_gpu(const std::shared_ptr<device::Device>& gpu) {
  if (runs_merged() < 2) return {{.device = gpu, .host = whole_.host, .tuning = whole_.tuning}};
  merger_ = device::merge_launches_on(gpu);
  Backends backends;
  // The time of a merged step is that of all the runs, so no run can be tuned by it.
  while (backends.size() < runs_merged())
    backends.push_back({.device = merger_->join(), .host = whole_.host, .tuning = {false}});
  return backends;
}

Backends BackendChooser::faster_backends(u64 runs_done, u64 updates, const std::atomic<bool>& stop) {
  // The first runs include compiling.
  constexpr double least_elapsed = 1;
  const double elapsed = now() - start_;
  if (!together_ || runs_done == 0 || elapsed < least_elapsed) return {};
  const double whole_time = elapsed * static_cast<double>(runs_) / static_cast<double>(runs_done);
  const double lap = std::clamp(whole_time / 50, 0.5, 10.0);
  const double cost = tuning::gpu_start_seconds + together_->compile_seconds + 2 * lap;
  if (cost > tuning::share_for_devices * whole_time || whole_time - elapsed < 2 * cost) return {};

  const tuning::Job job = *std::exchange(together_, std::nullopt);
  const std::shared_ptr<device::Device> gpu = whole_.gpu->open();
  const std::optional<tuning::Findings> earlier = recall(whole_, job);
  if (!gpu || (earlier && earlier->gpu_tried == gpu->description())) return {};
  try {
    // The first lap compiles the kernels.
    rate_of(backends_on_gpu(gpu), lap, stop);
    const bool is_faster = rate_of(backends_on_gpu(gpu), lap, stop) > static_cast<double>(updates) / elapsed;
    if (stop) return {};
    remember(whole_, job, {.on_spare_gpu = is_faster, .gpu_tried = gpu->description()});
    return is_faster ? backends_on_gpu(gpu) : Backends();
  } catch (const Error& error) {
    whole_.gpu->decline(error.what());
    return {};
  }
}

double BackendChooser::rate_of(Backends backends, double seconds, const std::atomic<bool>& stop) const {
  std::atomic<bool> is_over = false;
  const double start = now();
  std::vector<std::future<u64>> workers;
  for (device::Backend& backend : backends) {
    workers.push_back(std::async(std::launch::async, [&, own = std::move(backend)]() mutable {
      // A merged device must be let go of as soon as its worker ends, since the others wait for it.
      const std::unique_ptr<Runner> runner = campaign_.runner(std::exchange(own, {}));
      std::vector<u64> indices(std::min(runner->batch_size(), campaign_.size()));
      std::iota(indices.begin(), indices.end(), 0);
      Effort effort;
      runner->run(indices, is_over, effort);
      return effort.updates;
    }));
  }
  for (const std::future<u64>& worker : workers) {
    while (worker.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready)
      is_over = stop || now() - start > seconds;
  }
  u64 updates = 0;
  for (std::future<u64>& worker : workers) updates += worker.get();
  return static_cast<double>(updates) / std::max(now() - start, 1e-9);
}

}  // namespace biota::host::sweep
