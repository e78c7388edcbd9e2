// The reference's reading of a rule: its definition, applied to one cell.
#pragma once

#include <functional>

#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

int next_state(const Rule& rule, const std::function<int(Offset)>& state_at);

/// Whether empty space stays empty.
bool is_quiescent(const Rule& rule);

}  // namespace biota::dsl::rules
