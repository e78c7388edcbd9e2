// Rule text to syntax tree.
#pragma once

#include "base/diagnostics.hpp"
#include "dsl/critter/dialects.hpp"
#include "dsl/critter/rules.hpp"

namespace biota::dsl::critter {

/// Parses the diagnostics' source from `start` on. The tree is sound only if no error was reported.
Node parse_rules(Diagnostics& diagnostics, Dialect dialect, std::uint32_t start = 0);

/// Throws a SourceError.
Node parse_rules(const Source& source, Dialect dialect);

}  // namespace biota::dsl::critter
