// What a watcher knows of a live session without asking.
#pragma once

#include "host/model/arguments.hpp"
#include "host/model/simulation.hpp"

namespace biota::host::live {

using model::Json;

/// A rate from here up is as fast as the machine can go.
constexpr f64 unlimited = 1e9;

/// What can be gone back to. Steps are digits, and all is empty if no history is kept.
struct Past {
  /// It rises with every change that is made, undone or redone.
  u64 version = 0;
  /// Of the present run.
  std::string first_step;
  std::string last_step;
  /// The step that it is on its way back to.
  std::string goal;
  /// The names of what would be undone and redone.
  std::string undo;
  std::string redo;
  /// Of memory.
  u64 bytes = 0;
};

struct Status {
  /// It rises with each status that is published.
  u64 serial = 0;
  /// How many models have been opened, so 0 while there is none.
  u64 model = 0;
  /// It rises with every change to the model's state.
  u64 version = 0;
  std::string title;
  std::string kind;
  std::string description;
  std::string backend;
  u64 seed = 0;
  /// At most 2^63. The digits are those of the step in full.
  u64 step = 0;
  std::string step_digits;
  model::Canvas canvas;
  /// While a large model runs, these can be of an earlier step.
  std::vector<model::Statistic> statistics;
  /// How often they have been taken.
  u64 samples = 0;

  bool running = false;
  /// It has reached its goal, and takes no more steps.
  bool finished = false;
  /// Steps that were asked for one by one, and are not yet taken.
  u64 pending = 0;
  /// Steps a second: the limit, and what is achieved.
  f64 rate = 0;
  /// The limit is put aside, and the steps of a frame double for as long as the model keeps up.
  bool doubling = false;
  f64 steps_per_second = 0;
  f64 updates_per_second = 0;

  /// What it is doing, if that takes a while.
  std::string busy;
  /// Why the latest attempt to open a model, or to step it, failed.
  std::string error;
  /// The latest that a step gave, such as of a field that has turned to NaN.
  std::string warning;
  Past past;
};

}  // namespace biota::host::live
