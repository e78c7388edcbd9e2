// The CUDA back end of a build without the CUDA Toolkit.
#include "host/device/cuda_device.hpp"

#include "base/error.hpp"

namespace biota::host::device {
namespace {

[[noreturn]] void refuse() {
  throw Error(
      "this Biota was built without the CUDA Toolkit. Install the toolkit, put nvcc on the PATH, delete the "
      "build folder and build again");
}

}  // namespace

bool cuda_driver_is_installed() { return false; }
int cuda_device_count() { refuse(); }
std::shared_ptr<Gpu> open_cuda(int /*index*/, const WarningSink& /*warn*/) { refuse(); }
std::string describe_nvrtc() { refuse(); }
void compare_with_cpu(Gpu& /*gpu*/) { refuse(); }
void check_on_first_use(Gpu& /*gpu*/) { refuse(); }
CudaBinary compile_cuda(const std::string& /*source*/, std::optional<int> /*architecture*/,
                        const WarningSink& /*warn*/) {
  refuse();
}

}  // namespace biota::host::device
