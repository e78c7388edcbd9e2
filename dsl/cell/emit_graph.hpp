// Graphs and fields as kernel source, for whichever strategy needs them.
//
// Variables are never `const`: NVRTC tries to evaluate such a one afresh at each use, which takes exponential time on
// a graph.
#pragma once

#include "dsl/cell/graph.hpp"
#include "dsl/cell/layout.hpp"
#include "dsl/common/code_writer.hpp"
#include "kernels/automata/geometry.hpp"

namespace biota::dsl::cell {

/// The float constants that a kernel is given as data, so that changing one compiles nothing. Those that the compiler
/// can do better with if it sees them, such as exponents, are left out.
std::vector<NodeId> constants_as_data(const Graph& graph);
/// Their values, which `advance` must be given.
kernels::Numbers numbers_of(const Graph& updater, Precision precision);

/// Writes a line for each node, and gives the names of the outputs. The graph has no sums and no `wins`.
/// `cell.chance` is told how many came before it in the graph, and then its site. `precision` is that of the fields.
/// Doubles would give the same results, since they hold every single, but more slowly.
std::vector<std::string> emit_graph(CodeWriter& out, const Graph& graph, std::string_view name,
                                    Precision precision = Precision::double_precision,
                                    const std::vector<NodeId>& as_data = {});
/// Must come before the graph of the same `name`, and outside any function.
void emit_tables(CodeWriter& out, const Graph& graph, std::string_view name);

/// Defines the type `FieldN`, through which kernels load and store field number N.
void emit_field(CodeWriter& out, int index, Type type, const Layout& layout);

}  // namespace biota::dsl::cell
