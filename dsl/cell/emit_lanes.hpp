// A circuit to kernel source for many grids at once: see kernels/automata/lanes.hpp.
#pragma once

#include "base/entry_point.hpp"
#include "dsl/cell/plan.hpp"
#include "kernels/automata/lanes.hpp"

namespace biota::dsl::cell {

namespace entry {
BIOTA_ENTRY_POINT(advance_lanes, kernels::LaneParams);
BIOTA_ENTRY_POINT(wrap_lanes, kernels::LaneParams);
}  // namespace entry

constexpr int lane_block_threads = 128;

/// The rows that the kernel takes at once.
int lane_rows(const Shape& shape, const Plan& plan);

/// It defines both entry points. The plan's strategy has a circuit.
std::string emit_lane_kernels(const Shape& shape, const Plan& plan);

}  // namespace biota::dsl::cell
