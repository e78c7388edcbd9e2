// The statistics of a critter world on a device, worked out there.
#pragma once

#include "host/critters/device_world.hpp"

namespace biota::host::critters {

/// It keeps working memory on the world's device between calls.
class DeviceCounts {
 public:
  Totals totals(DeviceWorld& world);
  TraitSums trait_sums(DeviceWorld& world, std::size_t species);

 private:
  i64 sum(DeviceWorld& world, k::Quantity quantity);

  device::Buffer digests_;
  device::Buffer sums_;
};

}  // namespace biota::host::critters
