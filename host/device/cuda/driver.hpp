// The CUDA driver API.
#pragma once

#include <cuda.h>

#include "host/system/library.hpp"

namespace biota::host::device::cuda {

struct Driver {
  /// `$BIOTA_CUDA_DRIVER`, or else libcuda.so.1.
  static std::string path();

  /// Loads and starts the driver, and checks its version.
  Driver();

  /// Throws an Error that explains `result` unless it is success. `doing` follows the words "CUDA failed while".
  void check(CUresult result, std::string_view doing) const;

  int version() const;
  int device_count() const;

  system::Library library;
  BIOTA_IMPORT(cuInit);
  BIOTA_IMPORT(cuDriverGetVersion);
  BIOTA_IMPORT(cuGetErrorName);
  BIOTA_IMPORT(cuDeviceGetCount);
  BIOTA_IMPORT(cuDeviceGet);
  BIOTA_IMPORT(cuDeviceGetName);
  BIOTA_IMPORT(cuDeviceGetUuid);
  BIOTA_IMPORT(cuDeviceGetAttribute);
  BIOTA_IMPORT(cuDevicePrimaryCtxRetain);
  BIOTA_IMPORT(cuDevicePrimaryCtxRelease);
  BIOTA_IMPORT(cuCtxSetCurrent);
  BIOTA_IMPORT(cuCtxGetLimit);
  BIOTA_IMPORT(cuCtxSetLimit);
  BIOTA_IMPORT(cuStreamCreate);
  BIOTA_IMPORT(cuStreamDestroy);
  BIOTA_IMPORT(cuStreamSynchronize);
  BIOTA_IMPORT(cuMemGetInfo);
  BIOTA_IMPORT(cuMemAlloc);
  BIOTA_IMPORT(cuMemFree);
  BIOTA_IMPORT(cuMemAllocHost);
  BIOTA_IMPORT(cuMemFreeHost);
  BIOTA_IMPORT(cuMemsetD8Async);
  BIOTA_IMPORT(cuMemcpyHtoDAsync);
  BIOTA_IMPORT(cuMemcpyDtoHAsync);
  BIOTA_IMPORT(cuMemcpyDtoDAsync);
  BIOTA_IMPORT(cuModuleLoadData);
  BIOTA_IMPORT(cuModuleUnload);
  BIOTA_IMPORT(cuModuleGetFunction);
  BIOTA_IMPORT(cuFuncGetAttribute);
  BIOTA_IMPORT(cuOccupancyMaxActiveBlocksPerMultiprocessor);
  BIOTA_IMPORT(cuLaunchKernel);
};

/// 13010 as "13.1".
std::string version_text(int version);

}  // namespace biota::host::device::cuda
