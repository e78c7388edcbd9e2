// The reference: runs a block by walking its tree. It makes no use of the inferred types or effects.
#pragma once

#include "host/simulanka/stage.hpp"

namespace biota::host::simulanka {

/// Thrown when the stage's patience runs out.
struct GaveUp {};

/// `self` is 0 in SPAWN and VISUALIZE, and the child in a crossover. Gives what the block returns. Throws a Fault.
i32 run_block(const Program& program, const dsl::simulanka::Block& block, Stage& stage, i32 self,
              kernels::RandomKey key);

}  // namespace biota::host::simulanka
