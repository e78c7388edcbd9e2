// Runs a sparse engine, whose plane has no edge, on a grid that has.
//
// While the cells are far from every edge it need do nothing. Otherwise it takes one generation at a time: it copies
// the cells beside each edge to the places beyond the edge that stand for them, advances, and clears all that is
// outside.
#pragma once

#include "host/sparse/engine.hpp"
#include "kernels/automata/seams.hpp"

namespace biota::host::sparse {

struct Edges {
  /// In the model's coordinates. A side without an edge is very far away.
  Box limits;
  /// Whether opposite edges are joined, along x and along y.
  bool joins_x = false;
  bool joins_y = false;
  /// Unless they are plain, the reach is 1.
  kernels::Seams seams{};
  int reach = 1;
};

/// As Engine::advance.
u64 advance_within(const Edges& edges, Engine& engine, u64 step, u64 most, double seconds);

}  // namespace biota::host::sparse
