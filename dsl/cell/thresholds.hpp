// Threshold form rewrites what a rule does with its random numbers as comparisons with constants.
//
// `noise() < risk` becomes a choice among `noise() < c`, one for each value that `risk` can have, and
// `floor(noise() * 3.0)` becomes two comparisons. Likewise `chance(p)` becomes a choice among calls with constant
// probabilities, all of one site. Each constant is a whole number of the generator's units, so the comparisons can be
// made in integers or on bit planes, with the very results that the floats give.
#pragma once

#include "dsl/cell/graph.hpp"
#include "dsl/cell/range.hpp"

namespace biota::dsl::cell {

/// Each leaves alone what involves more than a few values, or does more with `noise()` than scale and shift it.
Graph with_noise_thresholds(const Graph& graph, const std::vector<Range>& fields);
Graph with_chance_thresholds(const Graph& graph, const std::vector<Range>& fields);

/// If the node is `noise() < c` in that form: c, in units of 2^-52.
std::optional<u64> noise_threshold(const Graph& graph, const Node& node);

}  // namespace biota::dsl::cell
