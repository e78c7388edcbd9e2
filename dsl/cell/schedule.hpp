// A circuit as a pipeline over rows.
//
// A kernel feeds the circuit one row after another. Each gate is computed once per row, when it is first needed,
// and a gate that is read in other rows too is carried along in registers until its last use.
#pragma once

#include <limits>

#include "dsl/cell/circuit.hpp"

namespace biota::dsl::cell {

struct Schedule {
  static constexpr int unused = std::numeric_limits<int>::max();

  /// By node: how many rows behind the incoming one it is computed.
  std::vector<int> lag;
  /// By node: for how many further rows its value is kept.
  std::vector<int> kept;
  /// How far the finished row is behind the incoming one.
  int output_lag = 0;

  /// How many rows ago `input` was computed, for a user at `user_lag`.
  int age(Signal input, int user_lag) const { return user_lag - input.at.y - lag[input.node]; }
  int carried() const;
};

struct Pipeline {
  Circuit circuit;
  Schedule schedule;
};

/// With `keep_planes`, the finished row's old planes are at hand too, for cells that must not update.
Schedule schedule_rows(const Circuit& circuit, int reach_y, bool keep_planes);

/// How many words must be shifted for each row of `phases` words.
int count_shifts(const Circuit& circuit, const Schedule& schedule, int phases);

}  // namespace biota::dsl::cell
