// Uploads that leave their source free at once.
//
// The driver may read the source of an asynchronous copy at any time until the stream has been waited for. So the bytes
// are first copied to a pinned buffer, whose room is reused only after a wait.
#pragma once

#include <memory>
#include <mutex>

#include "host/device/cuda/context.hpp"

namespace biota::host::device::cuda {

/// Any thread may use it.
class Staging {
 public:
  explicit Staging(std::shared_ptr<const Context> context);
  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;
  ~Staging();

  void upload(CUdeviceptr to, const void* from, u64 bytes);
  /// Waits for the stream, which frees the whole buffer.
  void synchronise();

 private:
  std::shared_ptr<const Context> context_;
  std::mutex mutex_;
  void* buffer_ = nullptr;
  u64 used_ = 0;
};

}  // namespace biota::host::device::cuda
