// Small automata on bit planes as a Batch, with a bit of each word to each run.
#pragma once

#include "dsl/cell/plan.hpp"
#include "host/automata/cell_measures.hpp"
#include "host/device/backend.hpp"
#include "host/model/batch.hpp"

namespace biota::host::automata {

/// What a language tells of the runs of one setting.
struct LaneSetting {
  /// Its own parameters are not looked at, so that settings can share it.
  std::shared_ptr<const dsl::cell::Automaton> automaton;
  std::vector<Value> parameters;
  u64 first_step = 0;
  /// Writes a seed's rows, from the bottom of the rim, over zeros. Gives the values that each field holds.
  std::function<std::vector<dsl::cell::Range>(u64 seed, std::span<u8> rows)> fill;
  std::function<std::vector<model::Statistic>(Rows&)> statistics;
  std::function<u64(Rows&)> hash;
  /// If there are any, the automaton's measures are the statistics instead. The back end must then have a host.
  std::vector<std::string> measure_names;
  /// Where the grid lies in the model.
  Corner corner;
  /// A pattern's y runs downward, and its cells can hold no values but those that `fill` gives.
  bool is_pattern = false;
};

/// Nothing for a run that cannot go on lanes. It may throw an Error.
using LaneDescriber = std::function<std::optional<LaneSetting>(const model::Request&)>;

/// Whether a grid is small enough to gain. A larger one fills the registers by itself.
bool suits_lanes(const Shape& shape);

/// Null if the run that is asked for cannot go on lanes.
std::unique_ptr<model::Batch> make_lane_batch(LaneDescriber describe, const model::Request& request,
                                              const device::Backend& backend);

}  // namespace biota::host::automata
