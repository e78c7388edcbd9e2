// How much time a run can spare for tuning.
#pragma once

#include <deque>

#include "host/tuning/trial.hpp"

namespace biota::host::tuning {

/// A shorter run is not tuned at all.
constexpr double shortest_tuned_seconds = 2;
/// The shares of a run that tuning may cost. Another device can gain far more than another plan.
constexpr double share_for_plans = 0.1;
constexpr double share_for_devices = 0.25;
/// To start CUDA, and to check the GPU on its first use. It is an estimate.
constexpr double gpu_start_seconds = 1;

/// To move a job to kernels that are not yet compiled.
double rebuilding_seconds(const Job& job);

class Budget {
 public:
  /// At least that many steps are still to come, and no more if they are the last.
  void expect(u64 steps, bool are_last) {
    steps_to_come_ = steps;
    are_last_ = are_last;
  }
  /// `is_typical` unless the steps were a challenger's.
  void note(const Sample& sample, bool is_typical);
  void spend(double seconds) { spent_ += seconds; }
  double spent() const { return spent_; }
  /// In typical steps.
  double elapsed() const { return elapsed_; }

  /// The best of the run's first few samples, in updates a second.
  double opening_rate() const { return opening_rate_; }
  /// The least that one of the latest steps took. The first of a run may include compiling.
  double seconds_of_step() const;
  /// Whether all tuning, with that cost, would stay within that share of the run.
  bool allows(double seconds, double share) const;

 private:
  u64 steps_to_come_ = 0;
  bool are_last_ = false;
  double elapsed_ = 0;
  double spent_ = 0;
  int samples_ = 0;
  double opening_rate_ = 0;
  std::deque<double> latest_steps_;
};

}  // namespace biota::host::tuning
