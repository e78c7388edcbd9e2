// What a model's steps would ask of a GPU, as the simulated device counts it.
#pragma once

#include "tests/support/backends.hpp"

namespace biota::tests {

/// The first four are for each step.
struct StepCounts {
  double launches;
  double waits;
  double bytes_to_host;
  double warp_instructions;
  /// Of a warp's 32, at an average instruction.
  double lanes;
  double sectors_of_request;
  /// Of all instructions.
  double share_of_local_accesses;
};

/// Over that many steps, after its first. A step of evolution is a generation.
StepCounts count_steps(const fs::path& file, const Settings& settings, u64 steps);

}  // namespace biota::tests
