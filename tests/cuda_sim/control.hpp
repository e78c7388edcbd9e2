// How tests steer and observe the simulated device. Settings are environment variables, read when they matter, so
// they serve a child process as well as this one. docs/cuda.md lists them.
#pragma once

#include "kernels/platform.hpp"

namespace biota::cuda_sim {

/// Totals since the library was loaded.
struct Counters {
  u64 launches;
  /// Times that the host waited for the device.
  u64 waits;
  u64 instructions;
  u64 bytes_to_device;
  u64 bytes_to_host;
  /// The 32-byte sectors of global memory that each block reads, and writes, counted once a block as if its cache
  /// were perfect. Only with BIOTA_SIM_TRAFFIC=1.
  u64 traffic_bytes;
  u64 cubins_checked;
  u64 live_allocations;
  u64 bytes_to_gl;
  /// Also only with that: instructions that warps issue, their requests to global memory, the sectors that those touch,
  /// and the threads' accesses to local memory.
  u64 warp_instructions;
  u64 requests;
  u64 requested_sectors;
  u64 local_accesses;
};

}  // namespace biota::cuda_sim

extern "C" {
biota::cuda_sim::Counters biota_sim_counters();
/// What the latest failed call did wrong.
const char* biota_sim_last_fault();
}
