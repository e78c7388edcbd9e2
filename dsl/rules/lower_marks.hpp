// The states of History and Super rules in the cell IR. marked_rules.hpp says what they mean.
#pragma once

#include "dsl/cell/builder.hpp"

namespace biota::dsl::rules {

/// `lives` says whether the rule of two states has the cell alive next.
cell::NodeId next_marked_state(cell::Builder& builder, int states, cell::NodeId own,
                               const std::vector<cell::NodeId>& neighbours, cell::NodeId lives);

}  // namespace biota::dsl::rules
