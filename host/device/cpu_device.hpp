// The CPU as a Device: kernels are shared objects built for this processor, run on a pool of threads.
#pragma once

#include "base/diagnostics.hpp"
#include "host/device/device.hpp"

namespace biota::host::device {

struct CpuOptions {
  /// 0 means every core that the process may use.
  int threads = 0;
  /// 128, 256 or 512; 0 means the widest that the processor has.
  int vector_bits = 0;
};

/// What kernels are generated for. Throws an Error if the processor lacks the width.
Target cpu_target(int vector_bits);

/// Throws an Error if there is no compiler.
std::shared_ptr<Device> open_cpu(const CpuOptions& options, const WarningSink& warn);

}  // namespace biota::host::device
