// If-conversion replaces branches with masks, so that code can run for several individuals in the lanes of a vector.
//
// Both arms of a branch are run, each under a mask of the lanes that take it, and an assignment changes only those
// lanes. A lane that returns, or ends a loop, is taken out of the masks that are open.
#pragma once

#include "dsl/simulanka/ir.hpp"

namespace biota::dsl::simulanka {

/// All of it, for a SIMD group. Temporary number `function.names` must be defined first, as the mask of who runs it.
/// Code that costs more than a branch that is hard to predict is skipped when no lane needs it.
ir::Function if_convert(ir::Function function);

/// Only the bodies of its flat loops, for one individual. The lanes are then the loop's turns, and are left to the
/// C++ compiler.
ir::Function if_convert_flat_loops(ir::Function function);

}  // namespace biota::dsl::simulanka
