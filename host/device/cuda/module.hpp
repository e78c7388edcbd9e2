// Compiled kernels, loaded into a GPU's context.
#pragma once

#include "host/device/cuda/context.hpp"
#include "host/device/cuda_device.hpp"

namespace biota::host::device::cuda {

/// Throws OutOfMemory if there is no room for the kernels' stacks.
std::unique_ptr<Module> load_module(std::shared_ptr<const Context> context, const CudaBinary& binary);

}  // namespace biota::host::device::cuda
