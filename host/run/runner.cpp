#include "host/run/runner.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "host/run/pace.hpp"

namespace biota::host::run {

Outcome run_steps(model::Simulation& simulation, u64 steps, std::vector<std::unique_ptr<Recorder>> recorders,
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

  const u64 end = simulation.step() + steps;
  std::vector<u64> due(recorders.size(), simulation.step());
  simulation.tuner().expect_last(steps);
  Pace pace(simulation.stride(), 0.1);
  while (true) {
    const u64 now = simulation.step();
    u64 stop = std::min(end, now + pace.batch());
    for (std::size_t i = 0; i < recorders.size(); ++i) {
      if (due[i] == now) {
        due[i] = recorders[i]->next_after(now);
        attempt(recorders[i], &Recorder::observe);
      }
      stop = std::min(stop, due[i]);
    }
    outcome.interrupted = !carry_on();
    if (now == end || simulation.has_finished() || outcome.interrupted || !outcome.errors.empty()) break;

    try {
      outcome.seconds += pace.advance(simulation, stop - now);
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
