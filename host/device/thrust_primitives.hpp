// Primitives on any Thrust system. Thrust is slow to compile, so just two files include this: one for the host's
// threads and one for CUDA. Each wraps Thrust in a namespace of its own, so that they can be linked together.
#pragma once

#include <thrust/copy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/reduce.h>
#include <thrust/scan.h>
#include <thrust/sort.h>

#include "host/device/primitives.hpp"

#ifdef __CUDACC__
#define BIOTA_HOST_AND_DEVICE __host__ __device__
#else
#define BIOTA_HOST_AND_DEVICE
#endif

namespace biota::host::device {

struct IsSet {
  BIOTA_HOST_AND_DEVICE bool operator()(u8 flag) const { return flag != 0; }
};

template <class Policy>
class ThrustPrimitives final : public Primitives {
 public:
  ThrustPrimitives(Policy policy, Executor execute) : policy_(policy), execute_(std::move(execute)) {}

  void sort_by_key(u64* keys, u32* values, u64 count) override {
    execute_(count, [&] { THRUST_NS_QUALIFIER::stable_sort_by_key(policy_, keys, keys + count, values); });
  }

  void queue_scan(const u32* values, u32* sums, u64 count) override {
    execute_(count, [&] { THRUST_NS_QUALIFIER::exclusive_scan(policy_, values, values + count, sums, 0U); });
  }

  u32 exclusive_scan(const u32* values, u32* sums, u64 count) override {
    queue_scan(values, sums, count);
    u32 total = 0;
    execute_(count, [&] { total = THRUST_NS_QUALIFIER::reduce(policy_, values, values + count, 0U); });
    return total;
  }

  u64 compact(const u8* flags, u32* indices, u64 count) override {
    const THRUST_NS_QUALIFIER::counting_iterator<u32> first(0);
    u32* end = indices;
    execute_(count,
             [&] { end = THRUST_NS_QUALIFIER::copy_if(policy_, first, first + count, flags, indices, IsSet{}); });
    return end - indices;
  }

  i64 sum(const i64* values, u64 count) override {
    const auto* wrapping = reinterpret_cast<const u64*>(values);
    u64 total = 0;
    execute_(count, [&] { total = THRUST_NS_QUALIFIER::reduce(policy_, wrapping, wrapping + count, u64{0}); });
    return static_cast<i64>(total);
  }

 private:
  Policy policy_;
  Executor execute_;
};

}  // namespace biota::host::device
