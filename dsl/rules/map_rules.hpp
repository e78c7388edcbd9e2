// The notations for rules on a 3 x 3 block: B/S with Hensel's letters, Generations, MAP and Wolfram's.
#pragma once

#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

/// The text has no spaces. Throws an Error with the cause alone.
Rule parse_map_rule(std::string_view text);

/// The 51 arrangements of neighbours that an isotropic rule tells apart: "0", "1c", "1e", "2a" and so on.
std::vector<std::string> hensel_conditions();

}  // namespace biota::dsl::rules
