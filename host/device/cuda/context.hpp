// One GPU's primary context and our stream on it. Buffers and modules share it, so it outlives them all.
#pragma once

#include "host/device/cuda/driver.hpp"
#include "kernels/platform.hpp"

namespace biota::host::device::cuda {

class Context {
 public:
  explicit Context(int index);
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context();

  /// The driver, with this context current in the calling thread, whichever that is.
  const Driver& enter() const;

  CUdevice device() const { return device_; }
  CUstream stream() const { return stream_; }
  int attribute(CUdevice_attribute which) const;
  std::string name() const;
  /// In hex. No two GPUs have the same.
  std::string uuid() const;
  /// The threads that all its multiprocessors can hold.
  u64 most_threads() const;
  /// Free and total.
  std::pair<std::size_t, std::size_t> memory() const;
  void synchronise() const;

 private:
  Driver driver_;
  CUdevice device_ = 0;
  /// The primary one, because the CUDA runtime, and so Thrust, uses that.
  CUcontext context_ = nullptr;
  CUstream stream_ = nullptr;
};

}  // namespace biota::host::device::cuda
