// Finds a small network of two-input gates that does what a given network does.
#pragma once

#include "dsl/cell/gate_search.hpp"

namespace biota::dsl::cell {

constexpr int max_window_inputs = 8;
constexpr int max_window_gates = 12;

/// The network has at most those numbers of inputs and gates. Each gate is first split in the shortest way, and then
/// the search takes that many steps, which always give the same result. The new gates' `c` is -1.
Network search_two_input_gates(int inputs, const Network& network, int steps);

}  // namespace biota::dsl::cell
