// The kernel source of sparse tiles, and on the CPU also that of HashLife's leaves.
#pragma once

#include "base/target.hpp"
#include "dsl/cell/block_plan.hpp"

namespace biota::dsl::cell {

/// Of every kernel in that source.
constexpr int block_kernel_threads = 128;

std::string emit_blocks(const BlockPlan& plan, const Target& target);

}  // namespace biota::dsl::cell
