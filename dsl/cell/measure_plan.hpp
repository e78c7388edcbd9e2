// How each measure is computed on a plan's layout: by gates and counts of bits, or else a cell at a time.
#pragma once

#include "dsl/cell/plan.hpp"
#include "dsl/cell/word_circuit.hpp"

namespace biota::dsl::cell {

struct MeasurePlan {
  Measure measure;
  /// Its results are the bits of an int.
  std::optional<WordCircuit> gates;
  bool is_signed = false;
  /// For a float that has become gates: what the int counts in.
  f64 unit = 1;
};

std::vector<MeasurePlan> plan_measures(const Automaton& automaton, const Plan& plan);

/// Defines the struct `MeasureN`: see kernels/automata/measures.hpp. Gives the function that its kernel calls.
std::string emit_measure(CodeWriter& out, int number, const MeasurePlan& planned, const Plan& plan);

}  // namespace biota::dsl::cell
