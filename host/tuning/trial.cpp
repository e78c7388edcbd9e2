#include "host/tuning/trial.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace biota::host::tuning {
namespace {

/// What the challenger's rate must be, as a multiple of the incumbent's, to lose or to win after each round. Laps on a
/// busy machine vary by a third. A gain of under 3% is not worth a change, and may be no gain.
constexpr std::pair<double, double> verdicts[] = {{0.5, 3}, {0.8, 1.5}, {0.95, 1.25}, {1, 1.15}, {1.03, 1.03}};
/// The last verdict holds for further rounds, up to this many. They cost little, as the challenger seems the faster.
constexpr int most_rounds = 10;
/// To win one round.
constexpr double least_gain = 1.01;

/// No cold cache explains a first step that is this many times slower.
constexpr double hopeless_factor = 100;

}  // namespace

u64 Trial::next_steps(u64 stride) const {
  if (latest_.steps == 0) return 1;
  const double rest_of_lap = (lap_seconds - lap_.seconds) / std::max(latest_.seconds, 1e-9);
  const auto fitting = static_cast<u64>(std::min(rest_of_lap, 4.0) * static_cast<double>(latest_.steps));
  return (fitting / stride + 1) * stride;
}

bool Trial::add(const Sample& sample) {
  const bool is_first = latest_.steps == 0;
  latest_ = sample;
  const bool is_hopeless = sample.seconds > lap_seconds && sample.rate() * hopeless_factor < best_rates_[incumbent];
  if (is_first && !is_hopeless) return false;
  lap_ = {lap_.steps + sample.steps, lap_.updates + sample.updates, lap_.seconds + sample.seconds};
  if (lap_.seconds < lap_seconds) return false;
  best_rates_[side_] = std::max(best_rates_[side_], lap_.rate());
  if (side_ == incumbent) {
    // If steps are getting cheaper, as when a soup settles, the challenger's lap comes half a round further on.
    const double earlier = std::exchange(latest_incumbent_rate_, lap_.rate());
    rate_to_beat_ = lap_.rate() * (earlier > 0 ? std::sqrt(std::max(lap_.rate() / earlier, 1.0)) : 1);
  } else {
    ++rounds_;
    rounds_won_ += lap_.rate() > least_gain * rate_to_beat_ ? 1 : 0;
  }
  return true;
}

void Trial::hand_to(Side side) {
  side_ = side;
  lap_ = latest_ = {};
}

std::optional<Trial::Side> Trial::winner() const {
  const auto [losing, winning] = verdicts[std::min<std::size_t>(rounds_, std::size(verdicts)) - 1];
  const double ratio = best_rates_[challenger] / best_rates_[incumbent];
  // One round cannot show such a trend, but to change devices twice more would cost too much.
  const bool is_too_soon = rounds_ == 1 && placements_[incumbent].device == placements_[challenger].device;
  if (!is_too_soon && ratio >= winning && 3 * rounds_won_ > 2 * rounds_) return challenger;
  return ratio < losing || rounds_ == most_rounds ? std::optional(incumbent) : std::nullopt;
}

}  // namespace biota::host::tuning
