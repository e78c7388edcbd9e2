// A table of transitions as a decision diagram, which costs one look-up an input however long the table.
#pragma once

#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

/// Throws an Error if it would be too large to compile.
TreeRule diagram_of(const TableRule& table, int states);

}  // namespace biota::dsl::rules
