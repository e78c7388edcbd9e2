// Chooses the blocks that the CPU runs for a SIMD group of individuals at once, one in each lane of a vector, as a GPU
// runs a warp. A loop over the environment then shows each individual in turn to the whole SIMD group.
#pragma once

#include "dsl/simulanka/program.hpp"

namespace biota::dsl::simulanka {

/// Whether a routine, FITNESS or mutation can run in SIMD groups, and is likely to be faster for it.
bool is_worth_vectorising(const Program& program, const Block& block);

}  // namespace biota::dsl::simulanka
