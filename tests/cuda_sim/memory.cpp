#include "tests/cuda_sim/memory.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>

namespace biota::cuda_sim {
namespace {

/// Address space left empty after each allocation, so that an overrun does not land in the next.
constexpr u64 gap = 1 << 20;

std::string_view verb(Access access) { return access == Access::read ? "read" : "write"; }

}  // namespace

Allocation::Allocation(u64 bytes)
    : bytes_(static_cast<u8*>(
          mmap(nullptr, bytes + gap, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0))),
      size_(bytes),
      unwritten_(bytes) {
  if (bytes_ == MAP_FAILED) throw Fault(CUDA_ERROR_OUT_OF_MEMORY, "the host cannot map {} bytes", bytes);
  std::memset(bytes_, poison, bytes);
}

Allocation::~Allocation() { munmap(bytes_, size_ + gap); }

void Allocation::track(u64 offset, u64 count, Access access) {
  if (access == Access::write && count == size_) {
    unwritten_ = 0;
    return;
  }
  written_.resize(size_);
  for (u64 at = offset; at < offset + count; ++at) {
    if (written_[at]) continue;
    if (access != Access::write) {
      throw Fault(CUDA_ERROR_LAUNCH_FAILED, "uninitialised read of byte {} of an allocation of {}", at, size_);
    }
    written_[at] = true;
    --unwritten_;
  }
}

u64 GlobalMemory::allocate(u64 bytes) {
  auto allocation = std::make_unique<Allocation>(bytes);
  const u64 address = allocation->address();
  allocations_[address] = std::move(allocation);
  used_ += bytes;
  return address;
}

void GlobalMemory::free(u64 address) {
  const auto found = allocations_.find(address);
  if (found == allocations_.end()) throw Fault(CUDA_ERROR_INVALID_VALUE, "{:#x} is not an allocation", address);
  used_ -= found->second->size();
  allocations_.erase(found);
  std::fill(std::begin(recent_), std::end(recent_), nullptr);
}

Allocation& GlobalMemory::find(u64 address, u64 count, Access access) {
  const auto after = allocations_.upper_bound(address);
  if (after == allocations_.begin()) {
    throw Fault(CUDA_ERROR_ILLEGAL_ADDRESS, "out-of-bounds {} of {} bytes at {:#x}", verb(access), count, address);
  }
  Allocation& nearest = *std::prev(after)->second;
  if (!nearest.holds(address, count)) {
    throw Fault(CUDA_ERROR_ILLEGAL_ADDRESS, "out-of-bounds {} of {} bytes at byte {} of an allocation of {}",
                verb(access), count, address - nearest.address(), nearest.size());
  }
  recent_[next_recent_++ % std::size(recent_)] = &nearest;
  return nearest;
}

u8* SharedMemory::touch(u64 offset, u64 count, Access access, u32 thread) {
  if (offset >= bytes_.size() || count > bytes_.size() - offset) {
    throw Fault(CUDA_ERROR_ILLEGAL_ADDRESS, "out-of-bounds {} at byte {} of {} of shared memory", verb(access), offset,
                bytes_.size());
  }
  for (u64 at = offset; at < offset + count; ++at) {
    History& byte = history_[at];
    const bool after_write =
        byte.write_epoch == epoch_ && byte.writer != thread && !(byte.atomic && access == Access::atomic);
    const bool after_read = access != Access::read && byte.read_epoch == epoch_ && byte.reader != thread;
    if (after_write || after_read) {
      throw Fault(CUDA_ERROR_LAUNCH_FAILED,
                  "missing barrier: another thread has {} byte {} of shared memory since the last",
                  after_write ? "written" : "read", at);
    }
    if (access != Access::write && byte.write_epoch < block_start_) {
      throw Fault(CUDA_ERROR_LAUNCH_FAILED, "uninitialised read of byte {} of shared memory, or a missing barrier", at);
    }
    if (access == Access::read) {
      byte.reader = byte.read_epoch == epoch_ && byte.reader != thread ? several : thread;
      byte.read_epoch = epoch_;
    } else {
      byte.writer = byte.write_epoch == epoch_ && byte.writer != thread ? several : thread;
      byte.write_epoch = epoch_;
      byte.atomic = access == Access::atomic;
    }
  }
  return bytes_.data() + offset;
}

}  // namespace biota::cuda_sim
