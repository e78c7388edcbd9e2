// Emission writes the kernel source for an automaton and its plan.
//
// It writes only what depends on the rule. The loops over the grid are ordinary code in kernels/automata, where they
// can be read, formatted and checked. The source holds no name or other text from the user's program.
#pragma once

#include "dsl/cell/plan.hpp"

namespace biota::dsl::cell {

/// The groups of entry_points.hpp. A run compiles only those that it uses. Only `stepping` depends on the updater, so
/// rules that store their cells alike can share the others in the cache.
enum class KernelGroup { stepping, measures, survey, seams, render, live };

std::string emit_kernels(const Automaton& automaton, const Plan& plan, std::initializer_list<KernelGroup> groups);

/// All that a run without a window can need of a grid of fixed size, under a comment that describes the plan.
std::string emit_kernels(const Automaton& automaton, const Plan& plan);

}  // namespace biota::dsl::cell
