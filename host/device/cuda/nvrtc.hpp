// NVRTC, the run-time compiler of CUDA kernels.
#pragma once

#include <nvrtc.h>

#include "host/device/cuda_device.hpp"
#include "host/device/kernel_cache.hpp"
#include "host/system/library.hpp"

namespace biota::host::device::cuda {

class Nvrtc {
 public:
  /// From `$BIOTA_NVRTC`, or else the loader's path or the toolkit that Biota was built with.
  Nvrtc();

  std::string version() const;
  /// In increasing order.
  std::vector<int> architectures() const;
  /// The newest whose PTX runs on `architecture`. Throws an Error if there is none.
  int nearest_architecture(int architecture) const;
  /// Throws an Error if it cannot compile for that GPU. Cached kernels would hide that until a new one was needed.
  void try_compiling(int architecture) const;

  CudaBinary build(const std::string& source, int architecture, KernelCache& cache) const;

 private:
  std::pair<int, int> version_numbers() const;
  std::vector<const char*> uncached(std::vector<const char*> options) const;
  CudaBinary compile(const std::string& source, const std::vector<const char*>& options) const;

  system::Library library;
  BIOTA_IMPORT(nvrtcVersion);
  BIOTA_IMPORT(nvrtcGetErrorString);
  BIOTA_IMPORT(nvrtcGetNumSupportedArchs);
  BIOTA_IMPORT(nvrtcGetSupportedArchs);
  BIOTA_IMPORT(nvrtcCreateProgram);
  BIOTA_IMPORT(nvrtcDestroyProgram);
  BIOTA_IMPORT(nvrtcCompileProgram);
  BIOTA_IMPORT(nvrtcGetProgramLogSize);
  BIOTA_IMPORT(nvrtcGetProgramLog);
  BIOTA_IMPORT(nvrtcGetPTXSize);
  BIOTA_IMPORT(nvrtcGetPTX);
  BIOTA_IMPORT(nvrtcGetCUBINSize);
  BIOTA_IMPORT(nvrtcGetCUBIN);
};

}  // namespace biota::host::device::cuda
