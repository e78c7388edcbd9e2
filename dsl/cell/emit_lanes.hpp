// A circuit to kernel source for many grids at once: see kernels/automata/lanes.hpp.
#pragma once

#include "base/entry_point.hpp"
#include "dsl/cell/plan.hpp"
#include "dsl/cell/word_circuit.hpp"
#include "kernels/automata/lanes.hpp"

namespace biota::dsl::cell {

namespace entry {
BIOTA_ENTRY_POINT(advance_lanes, kernels::LaneParams);
BIOTA_ENTRY_POINT(wrap_lanes, kernels::LaneParams);
}  // namespace entry

constexpr int lane_block_threads = 128;

struct LanePlan {
  /// Its only inputs are row planes, and those depend on nothing but parameters.
  WordCircuit gates;
  Layout layout;
  Offset reach;
  /// That the kernel takes at once.
  int rows = 1;
  /// It defines both entry points.
  std::string source;
};

/// The automaton is autonomous and asks for no coordinates. Nothing if it does not go on planes.
std::optional<LanePlan> plan_lanes(const Automaton& automaton, const std::vector<Range>& initial, const Target& target);

}  // namespace biota::dsl::cell
