// Symmetry detection. A rule that only counts its neighbours can be written in many ways that hide the sum: in
// floats, with early returns, with a counter that saturates. Trying the rule on every neighbourhood finds it anyway.
#pragma once

#include <optional>

#include "dsl/cell/graph.hpp"
#include "dsl/cell/range.hpp"

namespace biota::dsl::cell {

/// If the updater tells only two kinds of neighbour apart, and cares only how many there are of each: the same
/// function as an explicit count and a table. Nothing if it does more, or has too many cases to try.
std::optional<Graph> counting_form(const Graph& updater, const std::vector<Range>& fields);

}  // namespace biota::dsl::cell
