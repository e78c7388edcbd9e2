// Thrust on CUDA.
#define THRUST_CUB_WRAPPED_NAMESPACE biota_cuda_thrust

#include <cuda_runtime.h>
#include <thrust/system/cuda/execution_policy.h>

#include "host/device/scratch.hpp"
#include "host/device/thrust_primitives.hpp"

namespace biota::host::device {

std::unique_ptr<Primitives> make_cuda_primitives(void* stream, const void* allocation, Scratch& scratch,
                                                 Executor execute) {
  cudaPointerAttributes attributes{};
  if (cudaPointerGetAttributes(&attributes, allocation) != cudaSuccess || attributes.type != cudaMemoryTypeDevice) {
    return nullptr;
  }
  auto policy = THRUST_NS_QUALIFIER::cuda::par_nosync(scratch).on(static_cast<cudaStream_t>(stream));
  return std::make_unique<ThrustPrimitives<decltype(policy)>>(policy, std::move(execute));
}

}  // namespace biota::host::device
