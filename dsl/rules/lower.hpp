// Lowering turns a rule into the cell IR. A rule that counts neighbours becomes a neighbourhood sum, and any other
// becomes choices or table look-ups. How those are computed is left to the cell compiler.
#pragma once

#include "dsl/cell/graph.hpp"
#include "dsl/cell/range.hpp"
#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

/// The shape has the one field of `field_of`.
cell::Automaton lower(const Rule& rule, const cell::Shape& shape);
/// For one rule, or two that take the even and the odd generations in turn.
cell::Automaton lower(std::span<const Rule> phases, const cell::Shape& shape);

/// Rules that can share a kernel, which is given their differences as parameters.
struct Family {
  /// It is the same for all of them.
  std::string name;
  std::vector<cell::Value> parameters;
};

/// Nothing unless the rule is a table of a 3 x 3 block, or counts with few ranges.
std::optional<Family> family_of(const Rule& rule);
/// As `lower`, but alike for every rule of its family, if it has one.
cell::Automaton lower_as_data(const Rule& rule, const cell::Shape& shape);

/// Every state, whether or not a pattern has it.
cell::Range range_of(const Rule& rule);

}  // namespace biota::dsl::rules
