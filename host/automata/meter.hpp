// The part of an engine that works out an automaton's measures.
#pragma once

#include <variant>
#include <vector>

#include "dsl/cell/graph.hpp"

namespace biota::host::automata {

using Total = std::variant<i64, f64>;

class Meter {
 public:
  virtual ~Meter() = default;

  /// Each measure of the present cells, which are generation number `step`.
  virtual std::vector<Total> measure(u64 step) = 0;
};

/// Adds the sum of each segment of a list to `sums`, in the order that kernels/ordered_sum.hpp defines.
void add_segment_sums(std::span<const f64> items, std::vector<f64>& sums);
/// The total of the sums of segments, likewise.
f64 sum_in_order(std::vector<f64> sums);

/// A sum or a mean, from the sum over so many cells.
Total from_sum(dsl::cell::Reducer reducer, Total sum, i64 cells);

}  // namespace biota::host::automata
