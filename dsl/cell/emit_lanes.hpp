// A circuit to kernel source for many grids at once: see kernels/automata/lanes.hpp.
#pragma once

#include "dsl/cell/plan.hpp"

namespace biota::dsl::cell {

constexpr int lane_block_threads = 128;

/// The rows that the kernel takes at once.
int lane_rows(const Shape& shape, const Plan& plan);

/// It defines the kernels `advance` and `wrap_margins`. The plan has a pipeline.
std::string emit_lane_kernels(const Shape& shape, const Plan& plan);

}  // namespace biota::dsl::cell
