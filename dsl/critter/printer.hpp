// Rules as text.
#pragma once

#include "dsl/critter/rules.hpp"

namespace biota::dsl::critter {

/// A rule to a line, with the sugar and no needless bracket. It parses back to the same tree.
std::string to_text(const Node& node, Dialect dialect);

}  // namespace biota::dsl::critter
