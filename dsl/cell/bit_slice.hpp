// Cell IR to circuit.
#pragma once

#include "dsl/cell/circuit.hpp"
#include "dsl/cell/graph.hpp"
#include "dsl/cell/layout.hpp"

namespace biota::dsl::cell {

/// A circuit that agrees with `updater` whenever the fields are within `fields`. Nothing if the updater uses noise,
/// or floats or division on values that have too many possibilities, or if the circuit would be huge.
std::optional<Circuit> bit_slice(const Graph& updater, const std::vector<Range>& fields, const Layout& layout);

}  // namespace biota::dsl::cell
