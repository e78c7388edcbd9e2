// Small automata on bit planes as a Batch, with a bit of each word to each run.
#pragma once

#include "dsl/cell/plan.hpp"
#include "host/automata/engine.hpp"
#include "host/device/backend.hpp"
#include "host/model/batch.hpp"

namespace biota::host::automata {

/// What a language tells of its runs.
struct BatchedRuns {
  dsl::cell::Automaton automaton;
  u64 first_step = 0;
  /// Writes a seed's rows, from the bottom of the rim, over zeros. Gives the values that each field holds.
  std::function<std::vector<dsl::cell::Range>(u64 seed, std::span<u8> rows)> fill;
  std::function<std::vector<model::Statistic>(Rows&)> statistics;
  std::function<u64(Rows&)> hash;
  /// If there are any, the automaton's measures are the statistics instead. The back end must then have a host.
  std::vector<std::string> measure_names;
};

/// Whether a grid is small enough to gain. A larger one fills the registers by itself.
bool suits_lanes(const Shape& shape);

/// Null if the rule does not go on planes.
std::unique_ptr<model::Batch> make_lane_batch(BatchedRuns runs, const device::Backend& backend);

}  // namespace biota::host::automata
