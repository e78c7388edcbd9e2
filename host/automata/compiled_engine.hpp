// An automaton as compiled kernels over two buffers on a device.
#pragma once

#include "dsl/cell/graph.hpp"
#include "host/automata/engine.hpp"
#include "host/automata/grid.hpp"
#include "host/device/device.hpp"

namespace biota::host::automata {

/// The kernels are specialised to the values in `grid`, which is freed before the second buffer is allocated.
std::unique_ptr<Engine> make_compiled_engine(const dsl::cell::Automaton& automaton, Grid grid, u64 seed,
                                             std::shared_ptr<device::Device> device);

/// For a rule without noise whose fields default to 0. The kernels are planned for the automaton's shape, and hold the
/// values in `ranges`. The grid has the given shape, and takes its cells by `edit_row`.
std::unique_ptr<Engine> make_blank_engine(const dsl::cell::Automaton& automaton,
                                          const std::vector<dsl::cell::Range>& ranges, const Shape& shape,
                                          bool stays_blank, std::shared_ptr<device::Device> device);

}  // namespace biota::host::automata
