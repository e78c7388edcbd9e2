// An automaton as compiled kernels over two buffers on a device.
#pragma once

#include "dsl/cell/graph.hpp"
#include "host/automata/band.hpp"
#include "host/automata/grid.hpp"
#include "host/device/backend.hpp"

namespace biota::host::automata {

/// The kernels are specialised to the values in `grid`, which is freed before the second buffer is allocated.
std::unique_ptr<CellEngine> make_compiled_engine(const dsl::cell::Automaton& automaton, Grid grid, u64 seed,
                                                 std::shared_ptr<device::Device> device);

/// Every rank calls it, with a grid that holds at least its own band.
std::unique_ptr<CellEngine> make_engine_on_ranks(const dsl::cell::Automaton& automaton, Grid grid, u64 seed,
                                                 const device::Backend& backend);

/// For a rule without noise whose fields default to 0. The kernels are planned for the automaton's shape, and hold the
/// values in `ranges`. The grid has the given shape, and takes its cells by `edit_row`.
std::unique_ptr<BandEngine> make_blank_engine(const dsl::cell::Automaton& automaton,
                                              const std::vector<dsl::cell::Range>& ranges, const Shape& shape,
                                              bool stays_blank, std::shared_ptr<device::Device> device,
                                              std::optional<Band> band = std::nullopt);

}  // namespace biota::host::automata
