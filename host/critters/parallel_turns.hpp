// The host's side of a step with a thread to a critter. kernels/critters/parallel.hpp explains the method.
#pragma once

#include "host/critters/device_world.hpp"

namespace biota::kernels::critters {
struct ParallelStep;
}

namespace biota::host::critters {

class ParallelTurns {
 public:
  /// Takes every turn of a step, and fetches the tally. It gives the number of rounds, counting the last, in which
  /// nothing changed.
  u64 run(DeviceWorld& world, Kernels& turn_kernels);

 private:
  k::ParallelStep prepare(DeviceWorld& world);

  /// How many are launched before the host first waits: one more than the last step took.
  u64 usual_rounds_ = 4;
  std::optional<Kernels> chains_;
  device::Buffer marks_;
  device::Buffer dirty_;
  device::Buffer contested_;
  device::Buffer attempts_;
  device::Buffer outcomes_;
  device::Buffer changed_;
  device::Buffer kept_;
  device::Buffer places_;
  device::Buffer slots_;
  device::Buffer next_memory_;
  device::Buffer next_critters_;
  device::Buffer queues_;
};

}  // namespace biota::host::critters
