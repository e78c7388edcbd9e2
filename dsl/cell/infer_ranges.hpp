// Range inference: which values each field can ever hold.
#pragma once

#include "dsl/cell/graph.hpp"
#include "dsl/cell/range.hpp"

namespace biota::dsl::cell {

/// Ranges that include `initial`, and that `updater` can never leave.
std::vector<Range> infer_field_ranges(const Graph& updater, std::vector<Range> initial);

/// The range of every node when the fields keep to `fields`.
std::vector<Range> node_ranges(const Graph& graph, const std::vector<Range>& fields);

}  // namespace biota::dsl::cell
