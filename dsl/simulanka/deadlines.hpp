// This pass makes a block's loops look at the clock, for a GPU whose watchdog would end a long launch.
//
// A block that only stops needs nothing more. One that pauses must also save every value that it may read later, so
// the pass finds those for each loop. kernels/simulanka/task.hpp has the rest.
#pragma once

#include "dsl/simulanka/ir.hpp"
#include "kernels/simulanka/task.hpp"

namespace biota::dsl::simulanka {

/// For a function that has not been if-converted. The places at which it can pause are new names, and never 0.
ir::Function add_deadlines(ir::Function function, k::AtDeadline at_deadline);

/// The most variables that it saves at any pause.
int most_saved(const ir::Function& function);

}  // namespace biota::dsl::simulanka
