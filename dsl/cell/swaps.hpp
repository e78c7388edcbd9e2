// Swaps as three graphs, which run one after another in each generation, with more fields to pass things on.
//
// The first is the updater, which also notes each cell's request. The second finds the *winner* at each cell: the
// request that outranks all others that touch it. The third exchanges two cells if one request has won at both, and
// clears the added fields. Each is an ordinary graph, so it runs wherever a rule does.
#pragma once

#include "dsl/cell/plan.hpp"

namespace biota::dsl::cell {

/// Arrays draw each priority once and store it. Planes would need 32 more, so they draw where requests meet.
enum class Priorities { stored, drawn_where_contested };

/// Gives the plan's updater its added fields, and fills in the later substeps, with their reach and ranges.
/// A plan for an automaton without swaps is left as it is.
Plan with_swaps(const Automaton& automaton, Plan plan, Priorities priorities);

/// With stored priorities. A plan that has fields of its own must leave room for these.
constexpr int swap_fields_on_arrays = 3;

}  // namespace biota::dsl::cell
