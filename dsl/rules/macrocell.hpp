// Macrocell files: a quadtree in which equal squares are written once.
#pragma once

#include "dsl/rules/pattern.hpp"

namespace biota::dsl::rules {

Pattern read_macrocell(TextLines& lines, const SizeCheck& check_size);

}  // namespace biota::dsl::rules
