// What CPU kernels need of the vector extensions, in a form that g++ 11 has too.
#pragma once

#include "kernels/platform.hpp"

#ifndef BIOTA_VECTOR_BITS
#define BIOTA_VECTOR_BITS 128
#endif

#ifndef __CUDACC_RTC__

namespace biota::kernels {

/// Those lanes of the two vectors, which are numbered on from `low` into `high`.
template <i32... lanes, class Vector>
BIOTA_INLINE Vector shuffled(Vector low, Vector high) {
#if __has_builtin(__builtin_shufflevector)
  return __builtin_shufflevector(low, high, lanes...);
#else
  return __builtin_shuffle(low, high, decltype(low < high){lanes...});
#endif
}

template <i32 count>
struct SomeLanes {
  // With `using`, GCC drops an attribute that depends on a template's parameter.
  typedef u32 Vector __attribute__((vector_size(4 * count)));  // NOLINT(modernize-use-using)
};

/// The lanes of `low` and then those of `high`.
template <class Half, i32... lanes>
BIOTA_INLINE auto joined(Half low, Half high) {
  constexpr i32 count = sizeof(Half) / 4;
  if constexpr (sizeof...(lanes) < count) {
    return joined<Half, lanes..., sizeof...(lanes)>(low, high);
  } else {
#if __has_builtin(__builtin_shufflevector)
    return __builtin_shufflevector(low, high, lanes..., (count + lanes)...);
#else
    return typename SomeLanes<2 * count>::Vector{low[lanes]..., high[lanes]...};
#endif
  }
}

}  // namespace biota::kernels

#endif
