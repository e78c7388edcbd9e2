// Thrust on the host's threads.
#define THRUST_WRAPPED_NAMESPACE biota_host_thrust
#define THRUST_DEVICE_SYSTEM THRUST_DEVICE_SYSTEM_TBB

#include <thrust/system/tbb/execution_policy.h>

#include "host/device/thrust_primitives.hpp"

namespace biota::host::device {

std::unique_ptr<Primitives> make_host_primitives(Executor execute) {
  const auto policy = THRUST_NS_QUALIFIER::tbb::par;
  return std::make_unique<ThrustPrimitives<std::decay_t<decltype(policy)>>>(policy, std::move(execute));
}

}  // namespace biota::host::device
