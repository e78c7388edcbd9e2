// Emission writes the kernel source for a graph and its plan.
//
// It writes only what depends on the rule. The loops over the grid are ordinary code in kernels/automata, where they
// can be read, formatted and checked.
#pragma once

#include "dsl/cell/plan.hpp"

namespace biota::dsl::cell {

/// Source that includes the skeletons in kernels/automata and defines these kernels:
///   advance, advance_one (if the depth is fixed), wrap_columns, wrap_rows, compare, activate, render, sum_floats,
///   sum_rows and count_patches (for a wide count), and sum_field0, sum_field1, ...
/// Its variables are never `const`: NVRTC tries to evaluate such a one afresh at each use, which takes exponential
/// time on a graph. It holds no name or other text from the user's program.
std::string emit_kernels(const Automaton& automaton, const Plan& plan);

/// What `advance` must be given.
kernels::Numbers numbers_of(const Graph& updater);

/// Likewise the kernels `survey` and `move` of kernels/automata/survey.hpp.
std::string emit_survey_kernels(const Automaton& automaton, const Plan& plan);

/// Likewise the kernels `draw` and `summarise` of kernels/automata/live.hpp, which a run without a window never needs.
std::string emit_live_kernels(const Automaton& automaton, const Plan& plan);

}  // namespace biota::dsl::cell
