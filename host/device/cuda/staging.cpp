#include "host/device/cuda/staging.hpp"

#include <algorithm>
#include <cstring>

namespace biota::host::device::cuda {
namespace {

/// Twice the batches in which models are loaded. Pinned memory cannot be swapped out, so it is kept small.
constexpr u64 staging_bytes = 8 << 20;

}  // namespace

Staging::Staging(std::shared_ptr<const Context> context) : context_(std::move(context)) {
  const Driver& driver = context_->enter();
  driver.check(driver.cuMemAllocHost(&buffer_, staging_bytes), "pinning host memory");
}

Staging::~Staging() {
  if (used_ > 0) context_->enter().cuStreamSynchronize(context_->stream());
  context_->enter().cuMemFreeHost(buffer_);
}

void Staging::upload(CUdeviceptr to, const void* from, u64 bytes) {
  const std::lock_guard lock(mutex_);
  const Driver& driver = context_->enter();
  for (u64 done = 0; done < bytes;) {
    if (used_ == staging_bytes) {
      context_->synchronise();
      used_ = 0;
    }
    const u64 piece = std::min(bytes - done, staging_bytes - used_);
    u8* place = static_cast<u8*>(buffer_) + used_;
    std::memcpy(place, static_cast<const u8*>(from) + done, piece);
    used_ += piece;
    driver.check(driver.cuMemcpyHtoDAsync(to + done, place, piece, context_->stream()), "copying to the GPU");
    done += piece;
  }
}

void Staging::synchronise() {
  const std::lock_guard lock(mutex_);
  context_->synchronise();
  used_ = 0;
}

}  // namespace biota::host::device::cuda
