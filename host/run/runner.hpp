// Advances a simulation, stopping wherever a recorder wants to look.
#pragma once

#include "host/run/recorder.hpp"

namespace biota::host::run {

/// Unless the user or the model's file gives a count.
constexpr u64 default_steps = 1000;

/// The steps of a run, unless the user gives a count.
inline u64 usual_steps(const model::Simulation& simulation) {
  return simulation.own_step_count().value_or(simulation.until() ? model::Until::patience : default_steps);
}

struct Outcome {
  /// Spent in `advance` alone.
  double seconds = 0;
  bool interrupted = false;
  /// Of recorders that failed. One failing ends the run, but every other still writes its file.
  std::vector<std::string> errors;
};

/// `carry_on` is asked between steps, about ten times a second, and false ends the run there.
/// If the simulation itself fails, other than as Stopped, its Error passes through and no recorder finishes, so earlier
/// files stay as they were. A run of more than 2^62 steps can be looked at only at its end.
Outcome run_steps(model::Simulation& simulation, const BigInt& steps, std::vector<std::unique_ptr<Recorder>> recorders,
                  const std::function<bool()>& carry_on);

}  // namespace biota::host::run
