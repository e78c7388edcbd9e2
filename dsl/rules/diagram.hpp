// A table of transitions as a decision diagram, which costs one look-up an input however long the table.
#pragma once

#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

/// Nothing if it would be too large to compile.
std::optional<TreeRule> diagram_of(const TableRule& table, int states);

/// For such a table: a diagram for each of some runs of its transitions, in order. Each gives `states` where none of
/// its own matches. Throws an Error if even those would be too large.
std::vector<TreeRule> partial_diagrams_of(const TableRule& table, int states);

}  // namespace biota::dsl::rules
