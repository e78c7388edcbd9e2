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

/// By node and then by column, counted from the cell in hand: for how many further rows the value is kept. These are
/// all that a kernel needs if it computes a gate afresh in each column where that is read, and so shifts only planes.
using KeptColumns = std::vector<std::map<int, int>>;
KeptColumns kept_by_column(const Pipeline& pipeline, bool keep_planes);

/// What a kernel does for a row of all the phases.
struct RowWork {
  int loops = 1;
  int gates = 0;
  int shifts = 0;
  int stores = 0;
  /// The planes and the carried words of each loop.
  int live_words = 0;
};

RowWork work_in_one_loop(const Pipeline& pipeline, int phases);
/// With a loop for each phase, which works as `kept_by_column` says.
RowWork work_by_phase(const Pipeline& pipeline, int phases);

}  // namespace biota::dsl::cell
