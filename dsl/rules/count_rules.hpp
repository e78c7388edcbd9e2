// The notations for rules that count over a wide neighbourhood: Larger than Life, and HROT.
#pragma once

#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

/// The text is in lower case and has no spaces. Throws an Error with the cause alone.
Rule parse_count_rule(std::string_view text);

}  // namespace biota::dsl::rules
