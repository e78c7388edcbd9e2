// Range inference finds the values that each field can ever hold. It starts from the first cells, and adds what the
// updater can make of those until nothing new appears.
//
// A field that is declared as an int often holds only a few values. Knowing that lets the later passes store it in a
// few bits, and turn operations on it into gates.
#pragma once

#include "dsl/cell/graph.hpp"
#include "dsl/cell/range.hpp"

namespace biota::dsl::cell {

/// Ranges that include `initial`, and that `updater` can never leave.
std::vector<Range> infer_field_ranges(const Graph& updater, std::vector<Range> initial);

/// The range of every node when the fields keep to `fields`.
std::vector<Range> node_ranges(const Graph& graph, const std::vector<Range>& fields);

}  // namespace biota::dsl::cell
