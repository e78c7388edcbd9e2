// Separates from a graph the ints and booleans that depend on the column alone, or on the row and the generation alone.
//
// A kernel on bit planes works those out once for a column or a row, in plain code, so they may use any operation. The
// rest of the rule sees them as more fields. What depends on parameters alone counts as depending on the row.
#pragma once

#include "dsl/cell/graph.hpp"
#include "dsl/cell/range.hpp"

namespace biota::dsl::cell {

struct SeparatedCoordinates {
  /// It has no coordinates. After the given fields it reads one for each output of `by_column`, and then of `by_row`.
  Graph rest;
  Graph by_column;
  Graph by_row;
  /// Of all those fields.
  std::vector<Range> fields;
};

SeparatedCoordinates separate_coordinates(const Graph& graph, std::vector<Range> fields);

}  // namespace biota::dsl::cell
