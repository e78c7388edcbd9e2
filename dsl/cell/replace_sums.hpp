// These passes take the neighbourhood sums out of a graph, since the passes after them know only single cells.
#pragma once

#include "dsl/cell/graph.hpp"

namespace biota::dsl::cell {

/// Each sum is written out, a cell at a time. The graph grows by the neighbourhood's area.
Graph expand_sums(const Graph& graph);

/// Sum number n becomes a read of the cell's own field `first_field` + n, where something else must have put it.
Graph read_sums_from_fields(const Graph& graph, int first_field);

}  // namespace biota::dsl::cell
