// Separates the random decisions from a graph in threshold form, and works out where each is needed.
//
// A decision is *needed* at a cell if its answer could change the cell's result. That is found by going back from the
// outputs: a choice of a `select` matters only where its condition picks it, and a side of `and` only where the other
// may be true. A kernel on bit planes then draws for those cells alone. Since a random number is a function of its
// cell, leaving some undrawn changes no other.
#pragma once

#include "dsl/cell/graph.hpp"

namespace biota::dsl::cell {

/// A cell's random number, or in a contest those of the requests that touch it, and the tests that are made of that.
struct Draw {
  enum class Kind { noise, chance, contest };

  Kind kind = Kind::noise;
  /// The call of `noise()`, or the site of `chance`.
  i32 number = 0;
  /// For each of their tests, in the generator's units.
  std::vector<u64> thresholds;
  /// For each test of a contest: the cell whose request may win.
  std::vector<Offset> askers;

  int tests() const { return static_cast<int>(thresholds.size() + askers.size()); }
};

struct SeparatedDraws {
  /// Each test, in order, has a boolean field from `first_field` on. It also has an output after the graph's own, which
  /// says whether it is needed, or in a contest whether that request is made. It depends on earlier draws only.
  Graph rest;
  std::vector<Draw> draws;
};

/// Nothing if the graph does anything else with random numbers.
std::optional<SeparatedDraws> separate_draws(const Graph& graph, int first_field);

}  // namespace biota::dsl::cell
