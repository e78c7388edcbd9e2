// The notations for rules on a 3 x 3 block: B/S with Hensel's letters, Generations, MAP and Wolfram's.
#pragma once

#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

/// The text has no spaces. Throws an Error with the cause alone.
Rule parse_map_rule(std::string_view text);

}  // namespace biota::dsl::rules
