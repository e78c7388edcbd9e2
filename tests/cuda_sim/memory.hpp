// Global memory, with every access checked. A device address is the host address of the same bytes.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "tests/cuda_sim/fault.hpp"

namespace biota::cuda_sim {

enum class Access { read, write, atomic };

/// Fresh memory holds this, and reading it is a fault besides.
constexpr u8 poison = 0xA5;

class Allocation {
 public:
  explicit Allocation(u64 bytes);
  Allocation(const Allocation&) = delete;
  Allocation& operator=(const Allocation&) = delete;
  ~Allocation();

  u64 address() const { return reinterpret_cast<u64>(bytes_); }
  u64 size() const { return size_; }
  bool holds(u64 at, u64 count) const { return at - address() < size_ && count <= size_ - (at - address()); }

  /// The range must be held.
  u8* touch(u64 at, u64 count, Access access) {
    if (unwritten_ > 0) track(at - address(), count, access);
    return bytes_ + (at - address());
  }

 private:
  void track(u64 offset, u64 count, Access access);

  u8* bytes_;
  u64 size_;
  u64 unwritten_;
  /// Made at the first write that does not cover everything.
  std::vector<bool> written_;
};

class GlobalMemory {
 public:
  u64 allocate(u64 bytes);
  void free(u64 address);

  u8* touch(u64 address, u64 count, Access access) {
    for (Allocation* recent : recent_) {
      if (recent != nullptr && recent->holds(address, count)) return recent->touch(address, count, access);
    }
    return find(address, count, access).touch(address, count, access);
  }

  u64 used() const { return used_; }
  u64 allocation_count() const { return allocations_.size(); }

 private:
  Allocation& find(u64 address, u64 count, Access access);

  std::map<u64, std::unique_ptr<Allocation>> allocations_;
  Allocation* recent_[4] = {};
  u64 next_recent_ = 0;
  u64 used_ = 0;
};

/// A block's shared memory. Two threads may touch one byte between barriers only if both read or both are atomic.
class SharedMemory {
 public:
  explicit SharedMemory(u64 bytes) : bytes_(bytes, poison), history_(bytes) {}

  void start_block() { block_start_ = ++epoch_; }
  void pass_barrier() { ++epoch_; }
  u8* touch(u64 offset, u64 count, Access access, u32 thread);

 private:
  static constexpr u32 several = ~0U;

  /// An epoch is the time between two barriers.
  struct History {
    u32 write_epoch = 0;
    u32 writer = 0;
    u32 read_epoch = 0;
    u32 reader = 0;
    bool atomic = false;
  };

  std::vector<u8> bytes_;
  std::vector<History> history_;
  u32 epoch_ = 0;
  u32 block_start_ = 0;
};

}  // namespace biota::cuda_sim
