// Bit slicing turns the cell IR into a circuit of three-input gates.
//
// Each bit of a cell is stored in a plane of its own, so one machine word holds that bit of many cells. One bitwise
// instruction then does a gate for all of them, which is why a rule on few states runs so much faster on planes.
#pragma once

#include "dsl/cell/circuit.hpp"
#include "dsl/cell/graph.hpp"
#include "dsl/cell/layout.hpp"

namespace biota::dsl::cell {

/// A circuit that agrees with `updater` whenever the fields are within `fields`. Nothing if the updater uses noise,
/// or floats or division on values that have too many possibilities, or if the circuit would be huge.
std::optional<Circuit> bit_slice(const Graph& updater, const std::vector<Range>& fields, const Layout& layout);

}  // namespace biota::dsl::cell
