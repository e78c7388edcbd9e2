// The host's side of a step in which other cores help the one that takes the turns. kernels/critters/helpers.hpp
// explains the method.
#pragma once

#include "host/critters/device_world.hpp"

namespace biota::host::critters {

class HelpedTurns {
 public:
  /// Takes every turn of a step, and fetches the tally. The device must be the CPU.
  void run(DeviceWorld& world, Kernels& turn_kernels);

  /// How many turns helpers have decided, and how many of those had to be redone.
  std::pair<u64, u64> counts(device::Device& device) const;

 private:
  device::Buffer crew_;
  u64 next_batch_ = 1;
};

}  // namespace biota::host::critters
