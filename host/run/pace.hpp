// How many steps to take at once.
#pragma once

#include <algorithm>

#include "host/model/simulation.hpp"
#include "host/system/stopwatch.hpp"

namespace biota::host::run {

/// A batch is a multiple of the simulation's stride that lasts about `seconds`.
class Pace {
 public:
  /// It is less than a stride only if a stride takes longer than `most_seconds`. Even then a stride of up to half a
  /// second is kept, where lone steps would halve the speed.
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

  struct Taken {
    BigInt steps;
    double seconds;
  };

  /// Takes a batch of at most that many steps, or as many as a simulation that paces itself finds time for.
  Taken advance_some(model::Simulation& simulation, const BigInt& most) {
    const system::Stopwatch stopwatch;
    if (most > model::most_plain_steps && simulation.can_leap())
      return {simulation.leap(most, seconds_), stopwatch.seconds()};
    const u64 wanted = std::min(most, BigInt(model::most_plain_steps)).low_bits(64);
    if (simulation.paces_itself()) return {simulation.advance_for(wanted, seconds_), stopwatch.seconds()};
    const u64 steps = std::min(wanted, batch_);
    return {steps, advance(simulation, steps)};
  }

  /// Sets the batch, given that so many steps took so long.
  void learn(u64 steps, double seconds) {
    const double each = std::max(seconds, 1e-7) / static_cast<double>(steps);
    const auto fitting = [&](double ratio) {
      return static_cast<u64>(std::min(ratio, 4 * static_cast<double>(steps)));
    };
    if (steps < stride_) {
      seconds_of_lone_step_ = each;
      seconds_to_trial_ -= seconds;
    }
    batch_ = std::max<u64>(fitting(seconds_ / each) / stride_, 1) * stride_;
    const double whole = each * static_cast<double>(stride_);
    if (whole <= most_seconds_) return;
    // On a grid too large for the cache a stride can cost little more than one step, which only a trial will show.
    if (steps < stride_ && seconds_to_trial_ <= 0 && whole <= longest_trial_seconds) return;
    if (steps >= stride_) {
      if (2 * each <= seconds_of_lone_step_ && whole <= longest_stride_seconds) return;
      seconds_to_trial_ = 20 * whole;
    }
    batch_ = std::clamp<u64>(fitting(most_seconds_ / std::max(each, seconds_of_lone_step_)), 1, stride_);
  }

 private:
  static constexpr double longest_stride_seconds = 0.5;
  static constexpr double longest_trial_seconds = 4;

  u64 stride_;
  u64 batch_;
  double seconds_;
  double most_seconds_;
  double seconds_of_lone_step_ = 0;
  double seconds_to_trial_ = 0;
};

}  // namespace biota::host::run
