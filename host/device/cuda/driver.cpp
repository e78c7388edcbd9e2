#include "host/device/cuda/driver.hpp"

#include "host/system/memory.hpp"
#include "host/system/process.hpp"

namespace biota::host::device::cuda {
namespace {

std::string_view explanation(CUresult result) {
  switch (result) {
    case CUDA_ERROR_OUT_OF_MEMORY:
      return "The GPU is out of memory. Use a smaller model, close other programs that use it, or use --backend cpu";
    case CUDA_ERROR_NO_DEVICE: return "The driver finds no GPU. Check `nvidia-smi` and CUDA_VISIBLE_DEVICES";
    case CUDA_ERROR_STUB_LIBRARY:
      return "This is the toolkit's stub of the driver. Take its folder off LD_LIBRARY_PATH";
    case CUDA_ERROR_SYSTEM_DRIVER_MISMATCH:
      return "The driver's library and kernel module differ, as they do after an update. Restart the machine";
    case CUDA_ERROR_UNSUPPORTED_PTX_VERSION: return "The driver is older than the CUDA Toolkit. Update the driver";
    case CUDA_ERROR_LAUNCH_TIMEOUT: return "A display's watchdog stopped a kernel. Use a GPU that drives no display";
    case CUDA_ERROR_ILLEGAL_ADDRESS:
    case CUDA_ERROR_MISALIGNED_ADDRESS:
    case CUDA_ERROR_LAUNCH_FAILED:
      return "A kernel faulted, and the GPU's state is lost. Any checkpoint saved earlier is intact. "
             "`biota doctor --verify` tests the GPU";
    default: return "`biota doctor` checks the set-up";
  }
}

}  // namespace

std::string version_text(int version) { return fmt::format("{}.{}", version / 1000, version % 1000 / 10); }

std::string Driver::path() { return system::environment_variable("BIOTA_CUDA_DRIVER").value_or("libcuda.so.1"); }

Driver::Driver()
    : library("the NVIDIA driver", {path()},
              fmt::format("Install a driver for CUDA {} or later; in a container, pass the GPU through",
                          CUDA_VERSION / 1000)) {
  // Within a major version, a driver runs the cubins of any toolkit.
  if (version() / 1000 < CUDA_VERSION / 1000) {
    throw Error(
        "the NVIDIA driver is too old: it supports CUDA {}, and this Biota was built with CUDA {}. Update the "
        "driver, or build Biota with an older toolkit",
        version_text(version()), version_text(CUDA_VERSION));
  }
  check(cuInit(0), "starting the driver");
}

void Driver::check(CUresult result, std::string_view doing) const {
  if (result == CUDA_SUCCESS) return;
  const char* name = nullptr;
  cuGetErrorName(result, &name);
  const std::string message =
      fmt::format("CUDA failed while {}: {} ({}). {}", doing, name != nullptr ? name : "unknown error",
                  static_cast<int>(result), explanation(result));
  if (result == CUDA_ERROR_OUT_OF_MEMORY) throw system::OutOfMemory("{}", message);
  throw Error("{}", message);
}

int Driver::version() const {
  int number = 0;
  check(cuDriverGetVersion(&number), "asking the driver's version");
  return number;
}

int Driver::device_count() const {
  int count = 0;
  check(cuDeviceGetCount(&count), "counting GPUs");
  if (count == 0) check(CUDA_ERROR_NO_DEVICE, "counting GPUs");
  return count;
}

}  // namespace biota::host::device::cuda
