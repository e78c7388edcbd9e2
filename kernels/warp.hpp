// What the threads of a CUDA warp or block do together. Other compilers see only the declarations.
#pragma once

#include "kernels/platform.hpp"

namespace biota::kernels {

constexpr i32 warp_lanes = 32;

#ifdef __CUDACC_RTC__
constexpr bool on_cuda = true;
#else
constexpr bool on_cuda = false;
#endif

/// A team is the launch indices that work through one run of memory together, each taking every `team_size`th word. It
/// is a warp on CUDA, so that its reads coalesce, and a single index on the CPU.
constexpr i32 team_size = on_cuda ? warp_lanes : 1;

#ifdef __CUDACC_RTC__

#define BIOTA_SHARED __shared__

// Every lane of the warp must reach a shuffle. A lane with no neighbour on that side gets its own value.
template <class T>
BIOTA_INLINE T from_lane_above(T value, i32 distance) {
  return __shfl_down_sync(~0U, value, distance);
}
template <class T>
BIOTA_INLINE T from_lane_below(T value, i32 distance) {
  return __shfl_up_sync(~0U, value, distance);
}

/// A value that all the lanes have. Unless ptxas can see that a branch is the same for all, it guards every shuffle
/// after it and adds a second, slow copy of the code.
BIOTA_INLINE u32 uniform(u32 value) { return __shfl_sync(~0U, value, 0); }

template <class T>
BIOTA_INLINE T from_lane(T value, i32 lane) {
  return __shfl_sync(~0U, value, lane);
}
/// A bit for each lane of the warp for which it holds. Every lane must reach it.
BIOTA_INLINE u32 lanes_where(bool holds) { return __ballot_sync(~0U, holds); }

/// The low half of `high`:`low` shifted right by `count`, which is taken modulo 32.
BIOTA_INLINE u32 funnel_right(u32 low, u32 high, u32 count) { return __funnelshift_r(low, high, count); }

template <u8 table>
BIOTA_INLINE u32 lop3(u32 a, u32 b, u32 c) {
  u32 result;
  asm("lop3.b32 %0, %1, %2, %3, %4;" : "=r"(result) : "r"(a), "r"(b), "r"(c), "n"(i32(table)));
  return result;
}

BIOTA_INLINE void block_barrier() { __syncthreads(); }

#else

#define BIOTA_SHARED static

template <class T>
T from_lane_above(T value, i32 distance);
template <class T>
T from_lane_below(T value, i32 distance);
template <class T>
T from_lane(T value, i32 lane);
u32 lanes_where(bool holds);
u32 uniform(u32 value);
u32 funnel_right(u32 low, u32 high, u32 count);
template <u8 table>
u32 lop3(u32 a, u32 b, u32 c);
void block_barrier();

#endif

/// Of the bits that are set, of which there must be one.
BIOTA_INLINE i32 lowest_bit(u32 bits) { return count_ones(~bits & (bits - 1)); }

/// Combines the values of a whole team, for its first index. Every index of the team must call it.
template <class T, class Combine>
BIOTA_INLINE T fold_team(T value, const Combine& combine) {
  if constexpr (on_cuda) {
    BIOTA_UNROLL
    for (i32 distance = team_size / 2; distance > 0; distance /= 2)
      value = combine(value, from_lane_above(value, distance));
  }
  return value;
}

}  // namespace biota::kernels
