// An automaton as compiled kernels on a back end's device. If the back end has ranks, each must make the same call.
#pragma once

#include "dsl/cell/graph.hpp"
#include "host/automata/dense_store.hpp"
#include "host/automata/first_cells.hpp"
#include "host/device/backend.hpp"

namespace biota::host::automata {

/// The kernels are specialised to the values in `cells`, which has at least this rank's band.
DenseEngine make_compiled_engine(dsl::cell::Automaton automaton, FirstCells cells, u64 seed,
                                 const device::Backend& backend);

/// For a rule without noise whose fields default to 0. The kernels are planned for the automaton's shape, and hold the
/// values in `ranges`. The grid has the given shape.
DenseEngine make_blank_engine(dsl::cell::Automaton automaton, const std::vector<dsl::cell::Range>& ranges,
                              const Shape& shape, bool stays_blank, const device::Backend& backend);

}  // namespace biota::host::automata
