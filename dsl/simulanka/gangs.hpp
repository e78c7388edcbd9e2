// Blocks that the CPU runs for a gang of individuals at once, one in each lane of a vector, as a GPU runs a warp.
// Branches become masks, and a loop over the environment shows each individual in turn to the whole gang.
#pragma once

#include "dsl/common/code_writer.hpp"
#include "dsl/simulanka/layout.hpp"

namespace biota::dsl::simulanka {

/// Whether a routine, FITNESS or mutation can run in gangs, and is likely to be faster for it.
bool suits_gangs(const Program& program, const Block& block);

/// The body of `NAME_in_gangs(world, shift)`, for a block that suits them. See kernels/simulanka/gang.hpp.
void emit_gangs(const Program& program, const Layout& layout, const Block& block, CodeWriter& out);

}  // namespace biota::dsl::simulanka
