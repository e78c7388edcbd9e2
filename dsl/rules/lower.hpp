// A rule to cell IR.
#pragma once

#include "base/target.hpp"
#include "dsl/cell/graph.hpp"
#include "dsl/cell/range.hpp"
#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

/// The shape has the one field of `field_of`. A wide count is written in whichever way suits the target.
cell::Automaton lower(const Rule& rule, const cell::Shape& shape, const Target& target);

/// Every state, whether or not a pattern has it.
cell::Range range_of(const Rule& rule);

}  // namespace biota::dsl::rules
