// A clock by which a test decides what is fast, and a cache that has found nothing yet.
#pragma once

#include "tests/support/backends.hpp"

namespace biota::tests {

/// While it lives, nothing is remembered of devices or of tuning. Compiled kernels are still shared.
class FreshFindings {
 public:
  FreshFindings();

 private:
  host::system::TemporaryFolder folder_;
  std::optional<ScopedVariable> cache_;
};

/// A model on a back end whose time passes only as it steps, by what `Cost` says.
class TimedModel {
 public:
  /// Seconds for a step.
  using Cost = std::function<double(const host::tuning::Placement&)>;

  /// Any job is taken to fill a GPU, unless the back end's options give another number than the usual.
  TimedModel(BackendCase backend, const fs::path& file, const host::model::Request& request, Cost cost);
  TimedModel(const TimedModel&) = delete;
  TimedModel& operator=(const TimedModel&) = delete;

  host::model::Simulation& operator*() const { return *simulation_; }
  host::model::Simulation* operator->() const { return simulation_.get(); }
  double seconds() const { return seconds_; }
  const std::string& warnings() const { return warnings_; }

  /// As part of a very long run, a stride at a time. False if that takes over `most_steps`.
  bool advance_until(const std::function<bool()>& is_done, u64 most_steps = 2000);

 private:
  double now();

  ScopedVariable driver_{"BIOTA_CUDA_DRIVER", BIOTA_HAS_CUDA != 0 ? simulated_driver : ""};
  ScopedVariable architecture_{"BIOTA_SIM_ARCH", "85"};
  Cost cost_;
  double seconds_ = 0;
  u64 timed_step_ = 0;
  std::string warnings_;
  std::unique_ptr<host::model::Simulation> simulation_;
};

}  // namespace biota::tests
