// Golly's .rule files.
#pragma once

#include "dsl/common/source.hpp"
#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

bool looks_like_rule_file(const Source& source);

/// Nothing if it has neither @TABLE nor @TREE, as one that only gives colours has not. Throws a SourceError.
std::optional<Rule> read_rule_file(const Source& source);

}  // namespace biota::dsl::rules
