// Chooses the back ends of one machine's workers.
//
// Under `auto` a campaign starts on the CPU. If it turns out to be long, and its runs together would fill a GPU, the
// GPU is timed on some of the same runs, and takes over if it is faster.
#pragma once

#include "host/device/merger.hpp"
#include "host/sweep/campaign.hpp"
#include "host/system/cluster.hpp"

namespace biota::host::sweep {

struct Machines {
  device::BackendOptions options;
  /// Null for one process.
  std::shared_ptr<system::Cluster> cluster;
  WarningSink warn;
};

/// One for each worker.
using Backends = std::vector<device::Backend>;

/// The campaign and the machines must outlive it.
class BackendChooser {
 public:
  /// This machine will do about that many runs.
  BackendChooser(const Campaign& campaign, const Machines& machines, u64 runs);

  /// For a run that needs the machine to itself.
  const device::Backend& whole() const { return whole_; }
  Backends first_backends();
  /// Null unless the latest back ends share their launches.
  device::Merger* merger() const { return merger_.get(); }
  /// Call it often, with all that the first workers have finished. It gives back ends at most once.
  Backends faster_backends(u64 runs_done, u64 updates, const std::atomic<bool>& stop);

 private:
  double now() const;
  /// How many runs share each launch on a GPU.
  u64 runs_merged() const;
  Backends backends_on_cpu() const;
  Backends backends_on_gpu(const std::shared_ptr<device::Device>& gpu);
  /// Updates a second, over one batch of runs for each worker. They are cut short after that time, and thrown away.
  double rate_of(Backends backends, double seconds, const std::atomic<bool>& stop) const;

  const Campaign& campaign_;
  const Machines& machines_;
  u64 runs_;
  device::Backend whole_;
  bool is_in_batches_;
  /// Of a typical run, if one was opened.
  std::optional<tuning::Job> run_;
  u64 host_bytes_of_run_ = 1;
  /// All the runs that a GPU would do at once. It is present while a GPU is still to be tried.
  std::optional<tuning::Job> together_;
  double start_ = 0;
  std::shared_ptr<device::Merger> merger_;
};

}  // namespace biota::host::sweep
