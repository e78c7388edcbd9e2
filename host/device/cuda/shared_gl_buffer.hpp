// OpenGL buffers that CUDA kernels write.
#pragma once

#include "host/device/cuda/context.hpp"
#include "host/device/device.hpp"

namespace biota::host::device::cuda {

/// Null if the current GL context is not on this GPU, or the driver cannot share, as on WSL2 and hybrid laptops.
std::unique_ptr<SharedBuffer> share_gl_buffer(std::shared_ptr<const Context> context, u32 name);

}  // namespace biota::host::device::cuda
