// Costly arithmetic on floats often starts from one small int, as in `exp(-beta * count)`. This pass works it out for
// each value of that int, and leaves a choice among the results.
#pragma once

#include "dsl/cell/graph.hpp"
#include "dsl/cell/range.hpp"

namespace biota::dsl::cell {

Graph tabulate_floats(const Graph& graph, const std::vector<Range>& fields);

}  // namespace biota::dsl::cell
