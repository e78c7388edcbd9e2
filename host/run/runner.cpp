#include "host/run/runner.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "host/run/pace.hpp"

namespace biota::host::run {
namespace {

/// Whether the step will pass what a counter holds. Throws a UsageError if the run then cannot be made as it is asked.
bool is_far_run(model::Simulation& simulation, const BigInt& steps,
                const std::vector<std::unique_ptr<Recorder>>& recorders) {
  if (steps <= model::most_plain_steps &&
      (!simulation.paces_itself() || steps + simulation.step() < 2 * model::most_plain_steps))
    return false;
  if (steps > model::most_plain_steps && !simulation.can_leap()) simulation.leap(steps, 0);
  const auto looks_again = [&](const std::unique_ptr<Recorder>& recorder) {
    return recorder->next_after(simulation.step()) != never;
  };
  if (simulation.until() || std::ranges::any_of(recorders, looks_again))
    throw UsageError(
        "so long a run can be looked at only at its end: with --dump, --image or --save, and not with --stats, "
        "--video, --until, --save-every or %d in a name");
  return true;
}

}  // namespace

Outcome run_steps(model::Simulation& simulation, const BigInt& steps, std::vector<std::unique_ptr<Recorder>> recorders,
                  const std::function<bool()>& carry_on) {
  Outcome outcome;
  const auto attempt = [&](std::unique_ptr<Recorder>& recorder, void (Recorder::*action)(model::Simulation&)) {
    try {
      (*recorder.*action)(simulation);
    } catch (const Error& error) {
      outcome.errors.emplace_back(error.what());
      recorder.reset();
    }
  };

  const bool is_far = is_far_run(simulation, steps, recorders);
  BigInt left = steps;
  std::vector<u64> due(recorders.size(), simulation.step());
  simulation.tuner().expect_last(is_far ? 0 : steps.low_bits(64));
  Pace pace(simulation.stride(), 0.1);
  while (true) {
    const u64 now = simulation.step();
    u64 stop = never;
    for (std::size_t i = 0; i < recorders.size(); ++i) {
      if (due[i] == now) {
        due[i] = recorders[i]->next_after(now);
        attempt(recorders[i], &Recorder::observe);
      }
      stop = std::min(stop, due[i]);
    }
    outcome.interrupted = !carry_on();
    if (left == 0 || simulation.has_finished() || outcome.interrupted || !outcome.errors.empty()) break;

    try {
      const Pace::Taken taken =
          pace.advance_some(simulation, stop == never ? left : std::min(left, BigInt(stop - now)));
      left -= taken.steps;
      outcome.seconds += taken.seconds;
    } catch (const model::Stopped& error) {
      outcome.errors.emplace_back(error.what());
      break;
    }
  }

  if (!simulation.has_met_condition() && !outcome.interrupted) simulation.test_condition();
  for (std::unique_ptr<Recorder>& recorder : recorders) {
    if (recorder) attempt(recorder, &Recorder::finish);
  }
  return outcome;
}

}  // namespace biota::host::run
