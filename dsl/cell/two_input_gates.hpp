// Rewrites a circuit for a processor whose logic instructions take two operands.
//
// There a three-input gate costs up to four instructions, so the circuit with the fewest gates is not the fastest, and
// splitting each gate by itself misses what they could share. This pass splits a few neighbouring gates at a time, and
// searches for a shorter way to what they compute.
#pragma once

#include "dsl/cell/circuit.hpp"

namespace biota::dsl::cell {

/// The same function of the planes, in gates that are each one instruction: and, or, xor or and-not.
Circuit with_two_input_gates(const Circuit& circuit);

}  // namespace biota::dsl::cell
