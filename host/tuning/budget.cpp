#include "host/tuning/budget.hpp"

#include <algorithm>

namespace biota::host::tuning {
namespace {

constexpr std::size_t samples_kept = 3;
constexpr int opening_samples = 4;

}  // namespace

double rebuilding_seconds(const Job& job) {
  // State moves through its portable form on the host, at about this rate on one core.
  constexpr double bytes_per_second = 3e8;
  return job.compile_seconds + job.bytes / bytes_per_second;
}

void Budget::note(const Sample& sample, bool is_typical) {
  steps_to_come_ -= std::min(steps_to_come_, sample.steps);
  if (!is_typical) return;
  elapsed_ += sample.seconds;
  if (samples_ < opening_samples) {
    ++samples_;
    opening_rate_ = std::max(opening_rate_, sample.rate());
  }
  latest_steps_.push_back(sample.seconds / static_cast<double>(sample.steps));
  if (latest_steps_.size() > samples_kept) latest_steps_.pop_front();
}

double Budget::seconds_of_step() const { return latest_steps_.empty() ? 0 : std::ranges::min(latest_steps_); }

bool Budget::allows(double seconds, double share) const {
  // Sooner than this, the steps so far say little of those to come.
  constexpr double least_elapsed = 0.1;
  if (elapsed_ < least_elapsed || latest_steps_.size() < samples_kept) return false;
  const double to_come = static_cast<double>(steps_to_come_) * seconds_of_step();
  // What cannot pay for itself in the rest of a run is left to the next.
  if (are_last_ && to_come < 2 * seconds) return false;
  const double whole_run = elapsed_ + to_come;
  return whole_run >= shortest_tuned_seconds && spent_ + seconds <= share * whole_run;
}

}  // namespace biota::host::tuning
