// Parameters are values that stay fixed during a run and differ between runs, such as the constants of a sweep.
//
// A kernel is given them as data, so runs that differ in nothing else share it. On arrays they are numbers like any
// other. On planes, what depends on them alone is worked out first, and its bits are inputs of the circuit.
#pragma once

#include "dsl/cell/graph.hpp"
#include "kernels/automata/geometry.hpp"

namespace biota::dsl::cell {

constexpr int most_parameters = kernels::Numbers::most;

bool has_parameters(const Graph& graph);

/// With constants in place of its parameters, or of those alone that have that type.
Graph with_values(const Graph& graph, std::span<const Value> parameters, std::optional<Type> only = std::nullopt);

/// The outputs of a graph that has nothing but constants, parameters and operations.
std::vector<Value> evaluate_outputs(const Graph& graph, std::span<const Value> parameters);

/// Puts the automaton's parameters among what a kernel is given.
kernels::Numbers with_parameters(kernels::Numbers numbers, const Automaton& automaton);

/// Whether they step and measure alike, but for the values of their parameters.
bool differ_only_in_parameters(const Automaton& a, const Automaton& b);

}  // namespace biota::dsl::cell
