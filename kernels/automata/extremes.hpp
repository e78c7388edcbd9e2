// The least or greatest of many numbers, as the highest of their keys. The order of comparisons then cannot matter.
#pragma once

#include "kernels/wide_float.hpp"

namespace biota::kernels {

constexpr i64 highest_key = i64(~sign_bit);

/// Turns the bits of a float into an int of the same order, with -0 below 0, and such an int back.
BIOTA_INLINE i64 in_int_order(i64 bits) { return bits ^ (bits >> 63 & highest_key); }

BIOTA_INLINE i64 extreme_key(i32 value, bool seeks_least) { return seeks_least ? ~value : value; }
/// NaN wins either way.
BIOTA_INLINE i64 extreme_key(f64 value, bool seeks_least) {
  const i64 key = in_int_order(i64(bits_of(value)));
  return is_nan(value) ? highest_key : seeks_least ? ~key : key;
}

}  // namespace biota::kernels
