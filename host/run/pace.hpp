// How many steps to take at once.
#pragma once

#include <algorithm>

#include "host/system/stopwatch.hpp"
#include "kernels/platform.hpp"

namespace biota::host::run {

/// A batch is a multiple of the simulation's stride that lasts about `seconds`.
class Pace {
 public:
  /// It is less than a stride only if a stride would take longer than `most_seconds`.
  Pace(u64 stride, double seconds, double most_seconds = 1e9)
      : stride_(stride), batch_(most_seconds < 1e9 ? 1 : stride), seconds_(seconds), most_seconds_(most_seconds) {}

  u64 batch() const { return batch_; }

  /// Takes the steps of a Simulation or a Batch, and learns from the seconds that they took, which it gives.
  template <class Model>
  double advance(Model& model, u64 steps) {
    const system::Stopwatch stopwatch;
    model.advance(steps);
    const double seconds = stopwatch.seconds();
    // Tuning may have changed it.
    if constexpr (requires { model.stride(); }) stride_ = model.stride();
    learn(steps, seconds);
    return seconds;
  }

 private:
  void learn(u64 steps, double seconds) {
    const double each = std::max(seconds, 1e-7) / static_cast<double>(steps);
    const auto fitting = [&](double time) {
      return static_cast<u64>(std::min(time / each, 4.0 * static_cast<double>(steps)));
    };
    batch_ = std::max<u64>(fitting(seconds_) / stride_, 1) * stride_;
    if (each * static_cast<double>(stride_) > most_seconds_)
      batch_ = std::clamp<u64>(fitting(most_seconds_), 1, stride_);
  }

  u64 stride_;
  u64 batch_;
  double seconds_;
  double most_seconds_;
};

}  // namespace biota::host::run
