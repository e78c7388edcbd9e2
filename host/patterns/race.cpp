#include "host/patterns/race.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace biota::host::patterns {
namespace {

constexpr double never_due = std::numeric_limits<double>::infinity();
/// Sooner than this, there is nothing to gain.
constexpr double first_trial_seconds = 0.008;
/// A challenger must be faster by this factor.
constexpr double winning_margin = 1.15;
/// Of the run so far and to come, what a change may cost.
constexpr double share_for_changes = 0.1;

}  // namespace

double Race::lap_seconds() const { return std::clamp(elapsed_ / 32, 0.0004, 0.25); }

/// HashLife is at its slowest while it meets new squares, and then doubles its rate with each leap.
bool Race::is_speeding_up(Algorithm present) const {
  return present == Algorithm::hashlife && rate_ > 1.5 * earlier_rate_;
}

Algorithm Race::after_lap(Algorithm present, double generations, double seconds, double generations_left,
                          bool may_go_on, const Scout& scout) {
  const double window = lap_seconds();
  elapsed_ += seconds;
  window_seconds_ += seconds;
  window_generations_ += generations;
  const bool has_rate = generations > 0 && window_seconds_ >= window;
  if (has_rate)
    earlier_rate_ = std::exchange(rate_, std::exchange(window_generations_, 0) / std::exchange(window_seconds_, 0));
  if (generations_left == 0 && !may_go_on) return present;
  if (trial_) {
    trial_->seconds += seconds;
    trial_->generations += generations;
    return judge(present, has_rate);
  }
  if (!has_rate || elapsed_ < first_trial_seconds || is_speeding_up(present)) return present;
  return challenge(present, std::max(generations_left / rate_, may_go_on ? elapsed_ : 0), scout);
}

Algorithm Race::judge(Algorithm challenger, bool has_rate) {
  const Trial trial = trial_.value();
  const bool wins = has_rate && rate_ > winning_margin * trial.rate_to_beat;
  const bool has_hope = !has_rate || is_speeding_up(challenger);
  if (!wins && trial.seconds < (has_hope ? 2 : 1) * trial.seconds_allowed) return challenger;
  trial_.reset();
  lost_ += std::max(trial.seconds - trial.generations / trial.rate_to_beat, 0.0);
  note_loss(wins ? trial.incumbent : challenger, wins ? 1 : rate_ / trial.rate_to_beat);
  return wins ? challenger : trial.incumbent;
}

/// Only HashLife can go from far behind to far ahead on the same pattern.
void Race::note_loss(Algorithm loser, double share_of_winners_rate) {
  const double far_behind = loser == Algorithm::hashlife ? 4 : 16;
  due(loser) = elapsed_ * (8 * share_of_winners_rate < 1 ? far_behind : 2.5);
}

Algorithm Race::challenge(Algorithm incumbent, double seconds_left, const Scout& scout) {
  // A rate says little of the far future.
  const double foreseen = elapsed_ + std::min(seconds_left, 8 * elapsed_);
  for (const Algorithm other : {Algorithm::hashlife, Algorithm::tiles, Algorithm::dense}) {
    if (other == incumbent || elapsed_ < due(other)) continue;
    const std::optional<double> cost = scout.cost_of(other);
    due(other) = 2 * elapsed_;
    if (!cost || *cost > share_for_changes * foreseen || seconds_left < 4 * (*cost + lap_seconds())) continue;
    ++trials_;
    if (const std::optional<double> rate = scout.rate_on_copy(other); rate && *rate < rate_) {
      lost_ += *cost;
      note_loss(other, *rate / rate_);
      continue;
    }
    // HashLife needs time to learn a pattern, and gets the more the less hope there is of finishing without it.
    const double learning = std::min(seconds_left / 16, elapsed_ / (seconds_left > 50 * elapsed_ ? 2 : 5));
    trial_ = Trial{incumbent, rate_, std::max(other == Algorithm::hashlife ? learning : 0, 2 * lap_seconds())};
    return other;
  }
  return incumbent;
}

void Race::note_change(double seconds) {
  lost_ += seconds;
  window_seconds_ = window_generations_ = rate_ = earlier_rate_ = 0;
}

void Race::rule_out(Algorithm algorithm) {
  due(algorithm) = never_due;
  trial_.reset();
}

bool Race::is_ruled_out(Algorithm algorithm) const { return due_[static_cast<int>(algorithm)] == never_due; }

}  // namespace biota::host::patterns
