// The part of the CUDA driver API that Biota uses. Parameters keep the names that cuda.h gives them.
#include <elf.h>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <utility>

#include "tests/cuda_sim/driver_state.hpp"
#include "tests/cuda_sim/launch.hpp"
#include "tests/cuda_sim/settings.hpp"

namespace {

using namespace biota;
using namespace biota::cuda_sim;

DriverState& driver() { return DriverState::instance(); }

int attribute_value(CUdevice_attribute attribute) {
  switch (attribute) {
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR: return architecture() / 10;
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR: return architecture() % 10;
    case CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT: return processors();
    case CU_DEVICE_ATTRIBUTE_MAX_THREADS_PER_MULTIPROCESSOR: return threads_per_processor;
    case CU_DEVICE_ATTRIBUTE_CLOCK_RATE: return static_cast<int>(std::clamp<u64>(clock_kilohertz(), 1, 1 << 30));
    case CU_DEVICE_ATTRIBUTE_KERNEL_EXEC_TIMEOUT:
    case CU_DEVICE_ATTRIBUTE_INTEGRATED:
    case CU_DEVICE_ATTRIBUTE_PAGEABLE_MEMORY_ACCESS: return 1;
    default: throw Fault(CUDA_ERROR_INVALID_VALUE, "attribute {} is not simulated", static_cast<int>(attribute));
  }
}

std::list<Module>::iterator find_module(Context& context, CUmodule handle) {
  const auto found = std::find_if(context.modules.begin(), context.modules.end(), [&](const Module& module) {
    return &module == reinterpret_cast<const Module*>(handle);
  });
  if (found == context.modules.end()) throw Fault(CUDA_ERROR_INVALID_HANDLE, "no module of this context");
  return found;
}

const Function& find_function(const Context& context, CUfunction handle) {
  const auto* function = reinterpret_cast<const Function*>(handle);
  if (std::none_of(context.modules.begin(), context.modules.end(),
                   [&](const Module& module) { return module.owns(function); })) {
    throw Fault(CUDA_ERROR_INVALID_HANDLE, "no kernel of a loaded module");
  }
  return *function;
}

/// By the limits of sm_86.
int resident_blocks(const Function& function, u64 block_threads) {
  constexpr u64 most_blocks = 16;
  constexpr u64 registers = 64 << 10;
  constexpr u64 shared_bytes = 100 << 10;
  const u64 warps = (block_threads + warp_size - 1) / warp_size;
  const u64 registers_of_warp = std::max<u64>((function.needs.registers + 7) / 8, 1) * 8 * warp_size;
  return static_cast<int>(
      std::min({most_blocks, threads_per_processor / warp_size / warps, registers / registers_of_warp / warps,
                shared_bytes / std::max<u64>(function.shared_bytes, 1)}));
}

void report_counts() {
  std::fprintf(stderr, "cuda_sim: waits: %lu, launches: %lu\n", driver().counters.waits, driver().counters.launches);
  for (const auto& [name, counts] : driver().kernel_counters) {
    if (counts.warp_instructions == 0) continue;
    const auto ratio = [](u64 a, u64 b) { return static_cast<double>(a) / static_cast<double>(std::max<u64>(b, 1)); };
    std::fprintf(stderr, "  %-28s %10lu warp instructions, %4.1f lanes, %9lu requests of %4.1f sectors\n", name.c_str(),
                 counts.warp_instructions, ratio(counts.instructions, counts.warp_instructions), counts.requests,
                 ratio(counts.requested_sectors, counts.requests));
  }
}

}  // namespace

extern "C" {

Counters biota_sim_counters() {
  Counters counters = driver().counters;
  for (const auto& entry : driver().contexts) counters.live_allocations += entry.second.memory.allocation_count();
  return counters;
}

const char* biota_sim_last_fault() { return driver().last_fault.c_str(); }

CUresult cuInit(unsigned int Flags) {
  return driver().call("cuInit", [&] {
    if (Flags != 0) throw Fault(CUDA_ERROR_INVALID_VALUE, "the flags must be 0");
    if (number_setting("BIOTA_SIM_DEVICES", 1) == 0) throw Fault(CUDA_ERROR_NO_DEVICE, "there is no device");
    driver().initialised = true;
  });
}

CUresult cuDriverGetVersion(int* driverVersion) {
  *driverVersion = static_cast<int>(number_setting("BIOTA_SIM_DRIVER_VERSION", CUDA_VERSION));
  return CUDA_SUCCESS;
}

CUresult cuGetErrorName(CUresult error, const char** pStr) {
  static const std::map<CUresult, const char*> names{
      {CUDA_ERROR_INVALID_VALUE, "CUDA_ERROR_INVALID_VALUE"},
      {CUDA_ERROR_OUT_OF_MEMORY, "CUDA_ERROR_OUT_OF_MEMORY"},
      {CUDA_ERROR_NO_DEVICE, "CUDA_ERROR_NO_DEVICE"},
      {CUDA_ERROR_INVALID_IMAGE, "CUDA_ERROR_INVALID_IMAGE"},
      {CUDA_ERROR_INVALID_CONTEXT, "CUDA_ERROR_INVALID_CONTEXT"},
      {CUDA_ERROR_INVALID_PTX, "CUDA_ERROR_INVALID_PTX"},
      {CUDA_ERROR_ILLEGAL_ADDRESS, "CUDA_ERROR_ILLEGAL_ADDRESS"},
      {CUDA_ERROR_LAUNCH_TIMEOUT, "CUDA_ERROR_LAUNCH_TIMEOUT"},
      {CUDA_ERROR_ILLEGAL_INSTRUCTION, "CUDA_ERROR_ILLEGAL_INSTRUCTION"},
      {CUDA_ERROR_MISALIGNED_ADDRESS, "CUDA_ERROR_MISALIGNED_ADDRESS"},
      {CUDA_ERROR_LAUNCH_FAILED, "CUDA_ERROR_LAUNCH_FAILED"},
  };
  *pStr = names.contains(error) ? names.at(error) : nullptr;
  return *pStr != nullptr ? CUDA_SUCCESS : CUDA_ERROR_INVALID_VALUE;
}

CUresult cuDeviceGetCount(int* count) {
  return driver().call("cuDeviceGetCount", [&] {
    driver().check_device(0);
    *count = static_cast<int>(number_setting("BIOTA_SIM_DEVICES", 1));
  });
}

CUresult cuDeviceGet(CUdevice* device, int ordinal) {
  return driver().call("cuDeviceGet", [&] {
    driver().check_device(ordinal);
    *device = ordinal;
  });
}

CUresult cuDeviceGetName(char* name, int len, CUdevice dev) {
  return driver().call("cuDeviceGetName", [&] {
    driver().check_device(dev);
    std::snprintf(name, len, "Simulated device %d", dev);
  });
}

CUresult cuDeviceGetUuid(CUuuid* uuid, CUdevice dev) {
  return driver().call("cuDeviceGetUuid", [&] {
    driver().check_device(dev);
    *uuid = {{static_cast<char>(dev)}};
  });
}

CUresult cuDeviceGetAttribute(int* pi, CUdevice_attribute attrib, CUdevice dev) {
  return driver().call("cuDeviceGetAttribute", [&] {
    driver().check_device(dev);
    *pi = attribute_value(attrib);
  });
}

CUresult cuDevicePrimaryCtxRetain(CUcontext* pctx, CUdevice dev) {
  return driver().call("cuDevicePrimaryCtxRetain", [&] {
    driver().check_device(dev);
    Context& context = driver().contexts[dev];
    ++context.retained;
    *pctx = reinterpret_cast<CUcontext>(&context);
  });
}

CUresult cuDevicePrimaryCtxRelease(CUdevice dev) {
  return driver().call("cuDevicePrimaryCtxRelease", [&] {
    Context& context = driver().contexts[dev];
    if (context.retained == 0) throw Fault(CUDA_ERROR_INVALID_CONTEXT, "the context is not retained");
    if (--context.retained > 0) return;
    if (number_setting("BIOTA_SIM_REPORT", 0) != 0) report_counts();
    context.modules.clear();
    context = {};
  });
}

CUresult cuCtxSetCurrent(CUcontext ctx) {
  return driver().call("cuCtxSetCurrent", [&] { driver().set_current(reinterpret_cast<Context*>(ctx)); });
}

CUresult cuCtxGetLimit(size_t* pvalue, CUlimit limit) {
  return driver().call_in_context("cuCtxGetLimit", [&](Context& context) {
    if (limit != CU_LIMIT_STACK_SIZE) throw Fault(CUDA_ERROR_UNSUPPORTED_LIMIT, "that limit is not simulated");
    *pvalue = context.stack_bytes;
  });
}

CUresult cuCtxSetLimit(CUlimit limit, size_t value) {
  return driver().call_in_context("cuCtxSetLimit", [&](Context& context) {
    if (limit != CU_LIMIT_STACK_SIZE) throw Fault(CUDA_ERROR_UNSUPPORTED_LIMIT, "that limit is not simulated");
    context.set_stack_bytes(value);
  });
}

CUresult cuStreamCreate(CUstream* phStream, unsigned int /*Flags*/) {
  return driver().call_in_context("cuStreamCreate", [&](Context& context) {
    *phStream = reinterpret_cast<CUstream>(&context.streams.emplace_back());
  });
}

CUresult cuStreamDestroy(CUstream hStream) {
  return driver().call_in_context("cuStreamDestroy", [&](Context& context) {
    context.use_stream(hStream);
    context.streams.remove_if([&](const char& stream) { return &stream == reinterpret_cast<const char*>(hStream); });
  });
}

CUresult cuStreamSynchronize(CUstream hStream) {
  return driver().call_in_context("cuStreamSynchronize", [&](Context& context) {
    context.use_stream(hStream);
    ++driver().counters.waits;
    context.uploads.finish();
  });
}

CUresult cuMemGetInfo(size_t* free, size_t* total) {
  return driver().call_in_context("cuMemGetInfo", [&](Context& context) {
    *free = context.free_memory();
    *total = total_memory();
  });
}

CUresult cuMemAlloc(CUdeviceptr* dptr, size_t bytesize) {
  return driver().call_in_context("cuMemAlloc", [&](Context& context) {
    if (bytesize == 0) throw Fault(CUDA_ERROR_INVALID_VALUE, "an allocation of no bytes");
    if (bytesize > context.free_memory()) throw Fault(CUDA_ERROR_OUT_OF_MEMORY, "{} bytes do not fit", bytesize);
    *dptr = context.memory.allocate(bytesize);
  });
}

CUresult cuMemFree(CUdeviceptr dptr) {
  return driver().call_in_context("cuMemFree", [&](Context& context) {
    context.uploads.catch_up();
    context.memory.free(dptr);
  });
}

CUresult cuMemAllocHost(void** pp, size_t bytesize) {
  return driver().call_in_context("cuMemAllocHost",
                                  [&](Context& context) { *pp = context.uploads.allocate_pinned(bytesize); });
}

CUresult cuMemFreeHost(void* p) {
  return driver().call_in_context("cuMemFreeHost", [&](Context& context) { context.uploads.free_pinned(p); });
}

CUresult cuMemsetD8Async(CUdeviceptr dstDevice, unsigned char uc, size_t N, CUstream hStream) {
  return driver().call_in_context("cuMemsetD8Async", [&](Context& context) {
    context.use_stream(hStream);
    std::memset(context.memory.touch(dstDevice, N, Access::write), uc, N);
  });
}

CUresult cuMemcpyHtoDAsync(CUdeviceptr dstDevice, const void* srcHost, size_t ByteCount, CUstream hStream) {
  return driver().call_in_context("cuMemcpyHtoDAsync", [&](Context& context) {
    context.use_stream(hStream);
    context.uploads.begin(context.memory.touch(dstDevice, ByteCount, Access::write), srcHost, ByteCount);
    driver().counters.bytes_to_device += ByteCount;
  });
}

CUresult cuMemcpyDtoHAsync(void* dstHost, CUdeviceptr srcDevice, size_t ByteCount, CUstream hStream) {
  return driver().call_in_context("cuMemcpyDtoHAsync", [&](Context& context) {
    context.use_stream(hStream);
    std::memcpy(dstHost, context.memory.touch(srcDevice, ByteCount, Access::read), ByteCount);
    driver().counters.bytes_to_host += ByteCount;
    if (number_setting("BIOTA_SIM_CORRUPT", 0) != 0) static_cast<u8*>(dstHost)[ByteCount / 2] ^= 1;
  });
}

CUresult cuMemcpyDtoDAsync(CUdeviceptr dstDevice, CUdeviceptr srcDevice, size_t ByteCount, CUstream hStream) {
  return driver().call_in_context("cuMemcpyDtoDAsync", [&](Context& context) {
    context.use_stream(hStream);
    if (dstDevice < srcDevice + ByteCount && srcDevice < dstDevice + ByteCount)
      throw Fault(CUDA_ERROR_INVALID_VALUE, "the ranges overlap");
    const u8* from = context.memory.touch(srcDevice, ByteCount, Access::read);
    std::memcpy(context.memory.touch(dstDevice, ByteCount, Access::write), from, ByteCount);
  });
}

CUresult cuModuleLoadData(CUmodule* module, const void* image) {
  return driver().call_in_context("cuModuleLoadData", [&](Context& context) {
    const auto* text = static_cast<const char*>(image);
    if (std::strncmp(text, ELFMAG, SELFMAG) == 0) {
      context.declined_cubin = read_cubin(image);
      ++driver().counters.cubins_checked;
      throw Fault(CUDA_ERROR_NO_BINARY_FOR_GPU, "the cubin is sound, but this device runs only PTX");
    }
    *module = reinterpret_cast<CUmodule>(
        &context.modules.emplace_back(text, std::exchange(context.declined_cubin, {}), context.memory));
  });
}

CUresult cuModuleUnload(CUmodule hmod) {
  return driver().call_in_context("cuModuleUnload",
                                  [&](Context& context) { context.modules.erase(find_module(context, hmod)); });
}

CUresult cuModuleGetFunction(CUfunction* hfunc, CUmodule hmod, const char* name) {
  return driver().call_in_context("cuModuleGetFunction", [&](Context& context) {
    *hfunc = reinterpret_cast<CUfunction>(const_cast<Function*>(&find_module(context, hmod)->function(name)));
  });
}

CUresult cuFuncGetAttribute(int* pi, CUfunction_attribute attrib, CUfunction hfunc) {
  return driver().call_in_context("cuFuncGetAttribute", [&](Context& context) {
    const Function& function = find_function(context, hfunc);
    switch (attrib) {
      case CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK: *pi = static_cast<int>(function.max_threads); break;
      case CU_FUNC_ATTRIBUTE_SHARED_SIZE_BYTES: *pi = static_cast<int>(function.shared_bytes); break;
      case CU_FUNC_ATTRIBUTE_LOCAL_SIZE_BYTES: *pi = static_cast<int>(function.needs.stack_bytes); break;
      case CU_FUNC_ATTRIBUTE_NUM_REGS: *pi = static_cast<int>(function.needs.registers); break;
      default: throw Fault(CUDA_ERROR_INVALID_VALUE, "that attribute is not simulated");
    }
  });
}

CUresult cuOccupancyMaxActiveBlocksPerMultiprocessor(int* numBlocks, CUfunction func, int blockSize,
                                                     size_t /*dynamicSMemSize*/) {
  return driver().call_in_context("cuOccupancyMaxActiveBlocksPerMultiprocessor", [&](Context& context) {
    *numBlocks = resident_blocks(find_function(context, func), blockSize);
  });
}

CUresult cuLaunchKernel(CUfunction f, unsigned int gridDimX, unsigned int gridDimY, unsigned int gridDimZ,
                        unsigned int blockDimX, unsigned int blockDimY, unsigned int blockDimZ,
                        unsigned int sharedMemBytes, CUstream hStream, void** kernelParams, void** /*extra*/) {
  return driver().call_in_context("cuLaunchKernel", [&](Context& context) {
    const Function& function = find_function(context, f);
    const Dimensions grid{gridDimX, gridDimY, gridDimZ};
    const Dimensions block{blockDimX, blockDimY, blockDimZ};
    context.use_stream(hStream);
    check_launch(function, grid, block, sharedMemBytes);
    if (resident_blocks(function, u64{blockDimX} * blockDimY * blockDimZ) == 0)
      throw Fault(CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES, "a block of {} needs more registers than there are",
                  function.name);
    context.set_stack_bytes(std::max(context.stack_bytes, function.needs.stack_bytes));
    const Counters before = driver().counters;
    try {
      run_kernel(function, grid, block, kernelParams, context.memory, driver().counters);
    } catch (const Fault& fault) {
      context.poisoned = fault;
    }
    for (const auto count :
         {&Counters::instructions, &Counters::warp_instructions, &Counters::requests, &Counters::requested_sectors})
      driver().kernel_counters[function.name].*count += driver().counters.*count - before.*count;
  });
}

}  // extern "C"
