// The reference's sums over a kernel. Ints, and floats under a small kernel, are plain loops. A wider sum of floats is
// defined by its convolution, which is made here a pair of tiles at a time.
#pragma once

#include "dsl/cell/graph.hpp"
#include "host/automata/grid.hpp"

namespace biota::host::automata {

/// For each cell, a row after another. `type` is that of the sums.
std::vector<Value> weighted_sums(const Grid& grid, int field, const std::shared_ptr<const dsl::cell::Weights>& weights,
                                 Type type);

}  // namespace biota::host::automata
