// Blocks that the CPU runs for a SIMD group of individuals at once, one in each lane of a vector, as a GPU runs a warp.
// Branches become masks, and a loop over the environment shows each individual in turn to the whole SIMD group.
#pragma once

#include "dsl/common/code_writer.hpp"
#include "dsl/simulanka/layout.hpp"

namespace biota::dsl::simulanka {

/// Whether a routine, FITNESS or mutation can run in SIMD groups, and is likely to be faster for it.
bool is_worth_vectorising(const Program& program, const Block& block);

/// The body of `NAME_vectorised(world, range)`, for a block that suits them. See kernels/simulanka/simd_group.hpp.
void emit_vectorised(const Program& program, const Layout& layout, const Block& block, CodeWriter& out);

}  // namespace biota::dsl::simulanka
