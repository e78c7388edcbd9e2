// What is known of rules besides the notations that Biota runs: their common names, and the notations that it lacks.
#pragma once

#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

/// The rule string of a well-known rule, such as HighLife or LifeHistory. Case, spaces and punctuation do not matter.
std::optional<std::string> rule_called(std::string_view name);

/// "triangular rules", and so on, if the text is in a notation that other programs have. It is lower case, without
/// spaces.
std::optional<std::string_view> lacking_family(const std::string& text);

}  // namespace biota::dsl::rules
