// Arrays of adjacent threads, interleaved item by item. A warp whose threads are all at the same place in their own
// arrays then touches one run of memory, which a GPU serves with one request.
#pragma once

#include "kernels/platform.hpp"

namespace biota::kernels {

/// One of `lanes` arrays that are interleaved. With one lane it is a plain pointer.
template <class T, i32 lanes>
struct Interleaved {
  T* first;

  /// Array number `index` of many that each have `size` items. `all` must hold a multiple of `lanes` of them.
  static BIOTA_INLINE Interleaved among(T* all, u64 index, i64 size) {
    return {all + index / lanes * lanes * size + index % lanes};
  }

  BIOTA_INLINE T& operator[](i64 place) const { return first[place * lanes]; }
  BIOTA_INLINE Interleaved operator+(i64 places) const { return {first + places * lanes}; }
};

}  // namespace biota::kernels
