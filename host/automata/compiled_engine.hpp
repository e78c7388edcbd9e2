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

}  // namespace biota::host::automata
