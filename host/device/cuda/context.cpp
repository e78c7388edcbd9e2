#include "host/device/cuda/context.hpp"

#include <array>

#include "base/text.hpp"

namespace biota::host::device::cuda {

Context::Context(int index) {
  if (const int count = driver_.device_count(); index < 0 || index >= count) {
    throw Error("there is no GPU {}: the driver has {}, numbered from 0", index, count_of(count, "GPU"));
  }
  driver_.check(driver_.cuDeviceGet(&device_, index), "opening the GPU");
  driver_.check(driver_.cuDevicePrimaryCtxRetain(&context_, device_), "opening the GPU");
  if (const CUresult result = enter().cuStreamCreate(&stream_, CU_STREAM_NON_BLOCKING); result != CUDA_SUCCESS) {
    driver_.cuDevicePrimaryCtxRelease(device_);
    driver_.check(result, "creating a stream");
  }
}

Context::~Context() {
  enter().cuStreamDestroy(stream_);
  driver_.cuDevicePrimaryCtxRelease(device_);
}

const Driver& Context::enter() const {
  // If this fails, so does the call that follows it.
  driver_.cuCtxSetCurrent(context_);
  return driver_;
}

int Context::attribute(CUdevice_attribute which) const {
  int value = 0;
  driver_.check(driver_.cuDeviceGetAttribute(&value, which, device_), "asking about the GPU");
  return value;
}

std::string Context::name() const {
  std::array<char, 256> text{};
  driver_.check(driver_.cuDeviceGetName(text.data(), text.size() - 1, device_), "asking about the GPU");
  return text.data();
}

std::string Context::uuid() const {
  CUuuid uuid{};
  driver_.check(driver_.cuDeviceGetUuid(&uuid, device_), "asking about the GPU");
  std::string text;
  for (const char byte : uuid.bytes) text += fmt::format("{:02x}", static_cast<u8>(byte));
  return text;
}

u64 Context::most_threads() const {
  return u64{1} * attribute(CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT) *
         attribute(CU_DEVICE_ATTRIBUTE_MAX_THREADS_PER_MULTIPROCESSOR);
}

std::pair<std::size_t, std::size_t> Context::memory() const {
  std::pair<std::size_t, std::size_t> bytes;
  driver_.check(enter().cuMemGetInfo(&bytes.first, &bytes.second), "asking about memory");
  return bytes;
}

void Context::synchronise() const { driver_.check(enter().cuStreamSynchronize(stream_), "running kernels"); }

}  // namespace biota::host::device::cuda
