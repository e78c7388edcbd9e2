// The dialects by name.
#pragma once

#include <string>
#include <vector>

#include "kernels/critters/dialect.hpp"

namespace biota::dsl::critter {

using kernels::critters::Dialect;
using kernels::critters::dialect_numbered;

/// As `--dialect` spells them, by number. The first is the default.
inline const std::vector<std::string> dialect_names{"fall-2014", "spring-2014", "fall-2025"};

inline const std::string& dialect_name(Dialect dialect) { return dialect_names[dialect.number]; }

}  // namespace biota::dsl::critter
