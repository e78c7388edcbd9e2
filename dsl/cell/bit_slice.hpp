// Bit slicing turns the cell IR into a circuit of three-input gates.
//
// Each bit of a cell is stored in a plane of its own, so one machine word holds that bit of many cells. One bitwise
// instruction then does a gate for all of them, which is why a rule on few states runs so much faster on planes.
#pragma once

#include "base/target.hpp"
#include "dsl/cell/circuit.hpp"
#include "dsl/cell/graph.hpp"
#include "dsl/cell/layout.hpp"

namespace biota::dsl::cell {

/// Past these a kernel takes many seconds to compile, and its loop no longer fits the instruction cache.
constexpr int max_planes = 48;
inline int max_gates(const Target& target) { return target.is_cuda() ? 1000 : 1500; }

/// A larger graph would take seconds, and give too many gates.
constexpr int max_sliced_nodes = 3000;

/// A circuit that agrees with `graph` whenever the fields are within `fields`. `results` says how each output is to be
/// encoded. Nothing if the graph depends on coordinates or parameters, or uses floats or division on values that have
/// too many possibilities, or if the circuit would be huge.
std::optional<Circuit> bit_slice(const Graph& graph, const std::vector<Range>& fields, const Layout& layout,
                                 const std::vector<Encoding>& results);

}  // namespace biota::dsl::cell
