// Noting the first time that a float field turns from a finite value to NaN or infinity.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/single_maths.hpp"

namespace biota::kernels {

/// The generation that first held such a value, and the field. In one word, the earliest is the highest, and none is 0.
struct NonFinite {
  u64 step;
  i32 field;

  BIOTA_INLINE u64 word() const { return ~(step << 8 | u64(field)); }
  static BIOTA_INLINE NonFinite from_word(u64 word) { return {~word >> 8, i32(~word & 0xFF)}; }
};

/// Zero for a finite float, and for any other type. It takes no branch.
// NOLINTBEGIN(misc-redundant-expression): x - x is NaN unless x is finite.
BIOTA_INLINE u64 non_finite_bits(f64 x) { return bits_of(x - x); }
BIOTA_INLINE u32 non_finite_bits(f32 x) { return single::bits_of(x - x); }
// NOLINTEND(misc-redundant-expression)
BIOTA_INLINE u32 non_finite_bits(i32 /*x*/) { return 0; }

template <class Value>
BIOTA_INLINE bool turns_non_finite(Value before, Value after) {
  return both(non_finite_bits(after) != 0, non_finite_bits(before) == 0);
}

/// `record` is null if nobody is watching.
BIOTA_INLINE void note_non_finite(u64* record, NonFinite found) {
  if (record != nullptr) atomic_max(record, found.word());
}

}  // namespace biota::kernels
