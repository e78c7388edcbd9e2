// What the serial and the parallel code of an initialiser have in common.
#pragma once

#include "kernels/automata/host_field.hpp"
#include "kernels/maths.hpp"

namespace biota::kernels {

struct Place {
  i64 x;
  i64 y;
};

BIOTA_INLINE Place operator+(Place a, Place b) { return {a.x + b.x, a.y + b.y}; }

/// A variable as a nest is given it, and back.
BIOTA_INLINE u64 captured(f64 value) { return bits_of(value); }
BIOTA_INLINE u64 captured(i32 value) { return u32(value); }

template <class Value>
BIOTA_INLINE Value from_captured(u64 bits) {
  return sizeof(Value) == sizeof(f64) ? Value(from_bits(bits)) : Value(i32(bits));
}

}  // namespace biota::kernels
