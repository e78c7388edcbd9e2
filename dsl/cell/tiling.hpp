// Cost models that size the tiles for each kind of kernel. They affect speed only, never a result.
#pragma once

#include "dsl/cell/plan.hpp"

namespace biota::dsl::cell {

/// The cells that a CPU array kernel updates at a time: a whole vector of the narrowest field.
int array_block(const Layout& layout);

/// Fills in the plan's tiling and its layout's phases.
void choose_tiling(const Shape& shape, Plan& plan);

}  // namespace biota::dsl::cell
