// Sums in an order that is fixed, so that floats add up alike on every back end, and parallel on all of them.
//
// A list is cut into segments of 4,096. In a segment, 32 running sums take every 32nd item, and are then folded in
// halves: 0 with 16, 1 with 17, and so on. The segments' sums form a new list, until one is left.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels {

constexpr i64 sum_segment_size = 4096;

/// Sums `item(0)` to `item(count - 1)` into `*total`. On CUDA the warp of launch index `index` does it together.
#ifdef __CUDACC_RTC__
template <class T, class Item>
BIOTA_INLINE void sum_segment(u64 index, i32 count, const Item& item, T* total) {
  const i32 lane = i32(index % warp_lanes);
  T sum = 0;
  for (i32 i = lane; i < count; i += warp_lanes) sum += item(i);
  BIOTA_UNROLL
  for (i32 distance = warp_lanes / 2; distance > 0; distance /= 2) sum += from_lane_above(sum, distance);
  if (lane == 0) *total = sum;
}
#else
template <class T, class Item>
BIOTA_INLINE void sum_segment(u64 /*index*/, i32 count, const Item& item, T* total) {
  T sums[warp_lanes] = {};
  for (i32 first = 0; first < count; first += warp_lanes) {
    const i32 lanes = min(warp_lanes, count - first);
    for (i32 lane = 0; lane < lanes; ++lane) sums[lane] += item(first + lane);
  }
  for (i32 distance = warp_lanes / 2; distance > 0; distance /= 2) {
    for (i32 lane = 0; lane < distance; ++lane) sums[lane] += sums[lane + distance];
  }
  *total = sums[0];
}
#endif

}  // namespace biota::kernels
