// A race between the present placement, the incumbent, and one other, the challenger, on a model's own steps.
//
// They take laps in turn, since a model's steps get cheaper or dearer as it runs. Each is judged by its fastest lap,
// since other programs can only slow a lap down. One cheap stretch of steps could still flatter the challenger, so it
// must also win most of the rounds.
#pragma once

#include <array>

#include "host/tuning/tunable.hpp"

namespace biota::host::tuning {

/// Some steps, timed.
struct Sample {
  u64 steps = 0;
  u64 updates = 0;
  double seconds = 0;

  /// A step with nothing to update counts as one update.
  double rate() const { return static_cast<double>(std::max(updates, steps)) / std::max(seconds, 1e-9); }
};

class Trial {
 public:
  enum Side { incumbent, challenger };

  /// Long enough to outlast the scheduler's time slices.
  static constexpr double lap_seconds = 0.05;

  Trial(Placement present, Placement other) : placements_{std::move(present), std::move(other)} {}

  /// Whose lap it is.
  Side side() const { return side_; }
  const Placement& placement(Side side) const { return placements_[side]; }
  /// In updates a second, or 0 before its first lap has ended.
  double best_rate(Side side) const { return best_rates_[side]; }

  /// The most steps to take next. They start at one, so that a very slow challenger is found out cheaply.
  u64 next_steps(u64 stride) const;
  /// True if that ends the lap.
  bool add(const Sample& sample);
  /// Starts a lap of that side.
  void hand_to(Side side);

  /// After a lap of the challenger's: the winner, if it is now clear.
  std::optional<Side> winner() const;

 private:
  std::array<Placement, 2> placements_;
  std::array<double, 2> best_rates_{};
  int rounds_ = 0;
  /// In which the challenger's lap was faster than the incumbent's just before it.
  int rounds_won_ = 0;
  double latest_incumbent_rate_ = 0;
  double rate_to_beat_ = 0;
  Side side_ = incumbent;
  /// The lap so far, without its first sample, which warms the caches.
  Sample lap_;
  Sample latest_;
};

}  // namespace biota::host::tuning
