// A WordCircuit as kernel source.
#pragma once

#include "dsl/cell/word_circuit.hpp"
#include "dsl/common/code_writer.hpp"
#include "kernels/automata/geometry.hpp"

namespace biota::dsl::cell {

/// Writes the members of a Circuit: see kernels/automata/words.hpp.
void emit_words(CodeWriter& out, const WordCircuit& sliced, int phases);

/// The first thresholds, which that source takes as data so that another probability compiles nothing.
kernels::Numbers thresholds_of(const WordCircuit& sliced);

}  // namespace biota::dsl::cell
