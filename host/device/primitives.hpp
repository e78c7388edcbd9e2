// Sorting, scanning, compacting and summing arrays in device memory. Each gives one result on every device.
#pragma once

#include <functional>
#include <memory>

#include "kernels/platform.hpp"

namespace biota::host::device {

class Scratch;

/// Those that give nothing back are queued, as a launch is. The others wait for the device.
class Primitives {
 public:
  virtual ~Primitives() = default;

  /// Stable, and increasing.
  virtual void sort_by_key(u64* keys, u32* values, u64 count) = 0;
  /// `sums[i]` becomes the sum of the values before i. The arrays may not overlap.
  virtual void queue_scan(const u32* values, u32* sums, u64 count) = 0;
  /// The same, and gives the sum of all.
  virtual u32 exclusive_scan(const u32* values, u32* sums, u64 count) = 0;
  /// Lists in order the indices of the flags that are not 0, and gives how many there are.
  virtual u64 compact(const u8* flags, u32* indices, u64 count) = 0;
  /// Wraps. There is no float sum here, as Thrust's order varies: see kernels/ordered_sum.hpp.
  virtual i64 sum(const i64* values, u64 count) = 0;
};

/// Runs some work on that many items with the right threads or context, and turns its failures into Errors.
using Executor = std::function<void(u64 items, const std::function<void()>& work)>;

std::unique_ptr<Primitives> make_host_primitives(Executor execute);

/// Null if the CUDA runtime does not start, or does not know `allocation` as device memory.
std::unique_ptr<Primitives> make_cuda_primitives(void* stream, const void* allocation, Scratch& scratch,
                                                 Executor execute);

}  // namespace biota::host::device
