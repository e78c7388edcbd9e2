// A rule as the kernels of tiles and of leaves.
#pragma once

#include <functional>

#include "base/target.hpp"
#include "dsl/cell/block_plan.hpp"
#include "host/sparse/square_format.hpp"

namespace biota::host::sparse {

struct BlockKernels {
  dsl::cell::BlockLayout layout;
  std::string source;

  SquareFormat tile_format() const { return {layout.is_on_planes ? layout.planes : 0, layout.tile_level()}; }
};

/// To search for a circuit, or to work a table into a diagram, can take far longer than a run. So the result is kept on
/// disk under `rule`, which is any text that tells the rule from every other.
BlockKernels block_kernels(std::string_view rule, const Target& target,
                           const std::function<dsl::cell::BlockPlan()>& plan);

}  // namespace biota::host::sparse
