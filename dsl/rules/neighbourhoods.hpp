// The neighbourhoods of Larger than Life and HROT rules: what follows the N.
#pragma once

#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

/// Whether the cell itself has a weight of its own in it, so that M has no say.
inline bool is_weighted(std::string_view shape) { return shape.starts_with('w') || shape == "g"; }

/// The text is in lower case. Throws an Error with the cause alone.
std::vector<CountRule::Run> neighbourhood_called(std::string_view shape, int radius, bool with_middle);

/// Throws an Error if one is not a hex digit.
std::vector<i32> hex_digits(std::string_view text);

}  // namespace biota::dsl::rules
