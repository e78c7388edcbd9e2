// Removes what cannot affect a program's output.
#pragma once

#include "dsl/evolu/language.hpp"

namespace biota::dsl::evolu {

/// The result sends the same outputs for any signals. Conditions come first in each rule, and variables are numbered
/// from 0. A language with custom commands is left alone, as they may do anything.
std::vector<Rule> strip(const Language& language, std::vector<Rule> rules);

}  // namespace biota::dsl::evolu
