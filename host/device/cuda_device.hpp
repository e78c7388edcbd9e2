// An NVIDIA GPU as a Device. The driver and NVRTC are opened at run time, so one binary runs with or without them.
// cuda/ defines these functions, or no_cuda/ in a build without the CUDA Toolkit.
#pragma once

#include <optional>
#include <vector>

#include "base/diagnostics.hpp"
#include "host/device/device.hpp"

namespace biota::host::device {

class Gpu : public Device {
 public:
  /// It differs for another GPU, another driver or another NVRTC.
  virtual std::string identity() const = 0;
};

/// Whether there is a driver to try. Without one, a user has no GPU to be warned about.
bool cuda_driver_is_installed();

/// Each throws an Error that says what is missing and how to mend it.
int cuda_device_count();
std::shared_ptr<Gpu> open_cuda(int index, const WarningSink& warn);
std::string describe_nvrtc();

/// Has the GPU compute with each kind of operation that kernels use, and with Thrust, and compares the results with the
/// CPU's. It takes under a second. Throws an Error, with advice, if they differ or the GPU fails.
void compare_with_cpu(Gpu& gpu);
/// The same, unless that GPU and driver have passed before with this version of Biota.
void check_on_first_use(Gpu& gpu);

struct CudaBinary {
  std::string ptx;
  /// Empty if NVRTC is too old to know the architecture. The driver can still compile the PTX.
  std::string cubin;
  /// What ptxas says of registers, stack and spills.
  std::string log;
};

/// Needs no driver. `architecture` is as in 86 for sm_86, and by default the oldest that NVRTC has.
CudaBinary compile_cuda(const std::string& source, std::optional<int> architecture, const WarningSink& warn);

}  // namespace biota::host::device
