// Small kernels that stand in for copies and for Thrust where many runs share each launch.
#pragma once

#include "kernels/arithmetic.hpp"

namespace biota::kernels {

constexpr i32 merging_threads = 32;
constexpr u64 copy_piece = 16;

struct CopyParams {
  u8* to;
  const u8* from;
  u64 bytes;
};

BIOTA_INLINE void copy_bytes(const CopyParams& params, u64 index) {
  for (u64 at = index * copy_piece; at < min(index * copy_piece + copy_piece, params.bytes); ++at)
    params.to[at] = params.from[at];
}

struct ShortListParams {
  const void* values;
  u32* sums;
  u64 count;
  u64* total;
};

/// One thread goes through the whole list. The launch is parallel all the same, since each run has a list of its own.
BIOTA_INLINE void scan_short_list(const ShortListParams& params, u64 /*index*/) {
  u32 total = 0;
  for (u64 i = 0; i < params.count; ++i) {
    params.sums[i] = total;
    total += static_cast<const u32*>(params.values)[i];
  }
  *params.total = total;
}

BIOTA_INLINE void sum_short_list(const ShortListParams& params, u64 /*index*/) {
  u64 total = 0;
  for (u64 i = 0; i < params.count; ++i) total += static_cast<const u64*>(params.values)[i];
  *params.total = total;
}

}  // namespace biota::kernels
