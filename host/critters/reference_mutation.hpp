// Inheritance on syntax trees, as plainly as it can be written. The kernels do the same on flat genes.
#pragma once

#include "dsl/critter/dialects.hpp"
#include "dsl/critter/rules.hpp"
#include "kernels/random.hpp"

namespace biota::host::critters {

enum class Mutation { remove, swap, replace, transform, insert, duplicate, none };

/// Makes one mutation at a random node, unless it would pass a limit. Gives the one that it chose.
Mutation mutate(dsl::critter::Node& program, kernels::Draws& draws, dsl::critter::Dialect dialect);

dsl::critter::Node cross(const dsl::critter::Node& own, const dsl::critter::Node& mate, kernels::Draws draws);

}  // namespace biota::host::critters
