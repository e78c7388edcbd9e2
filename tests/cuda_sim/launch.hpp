// Runs a kernel's threads.
#pragma once

#include "tests/cuda_sim/control.hpp"
#include "tests/cuda_sim/machine.hpp"

namespace biota::cuda_sim {

using Dimensions = std::array<u32, 3>;

/// Throws the Fault that cuLaunchKernel itself would report.
void check_launch(const Function& function, Dimensions grid, Dimensions block, u32 dynamic_shared_bytes);

/// Blocks run one at a time, and a thread runs until it must wait. BIOTA_SIM_ORDER says which goes first: `forward`,
/// `reverse`, or `random`, which also interrupts threads after a few instructions.
void run_kernel(const Function& function, Dimensions grid, Dimensions block, void** arguments, GlobalMemory& memory,
                Counters& counters);

}  // namespace biota::cuda_sim
