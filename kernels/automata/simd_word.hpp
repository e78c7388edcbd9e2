// A SIMD register as one long string of bits, in the vector extensions of GCC and Clang.
#pragma once

#include "kernels/vectors.hpp"

namespace biota::kernels {

constexpr i32 word_bytes = BIOTA_VECTOR_BITS / 8;
using Word = u32 __attribute__((vector_size(word_bytes)));
using IntWord = i32 __attribute__((vector_size(word_bytes)));

#if BIOTA_VECTOR_BITS == 512 && defined(__AVX512F__)

template <u8 table>
BIOTA_INLINE Word gate(Word a, Word b, Word c) {
  return Word(__builtin_ia32_pternlogd512_mask(IntWord(a), IntWord(b), IntWord(c), table, 0xFFFF));
}

#else

/// Bit 2a + b of the table is the output.
template <u32 table>
BIOTA_INLINE Word two_input_gate(Word a, Word b) {
  if constexpr ((table & 1) != 0) return ~two_input_gate<~table & 15>(a, b);
  const Word forms[] = {Word{}, ~a & b, a & ~b, a ^ b, a & b, b, a, a | b};
  return forms[table / 2];
}

/// The function of a and b that a table becomes for one value of c.
constexpr u32 cofactor(u32 table, u32 c) {
  return (table >> c & 1) | (table >> (c + 1) & 2) | (table >> (c + 2) & 4) | (table >> (c + 3) & 8);
}

/// The table for the inputs (b, c, a).
constexpr u32 rotated(u32 table) {
  u32 result = 0;
  for (u32 row = 0; row < 8; ++row) result |= (table >> row & 1) << ((row << 1 & 6) | row >> 2);
  return result;
}

/// The instructions that `split_gate` takes.
constexpr i32 split_cost(u32 table) {
  const auto cost = [](u32 two) { return two == 0 || two == 15 ? -1 : two == 10 || two == 12 ? 0 : i32(1 + two % 2); };
  const u32 low = cofactor(table, 0);
  const u32 high = cofactor(table, 1);
  if (low == high) return cost(low);
  if (low == 15 || high == 15) return cost(low) + cost(high) + (low == 15 ? 3 : 2);
  return 2 + cost(low ^ high) + (cost(low) < cost(high) ? cost(low) : cost(high));
}

template <u32 table>
BIOTA_INLINE Word split_gate(Word a, Word b, Word c) {
  constexpr u32 low = cofactor(table, 0);
  constexpr u32 high = cofactor(table, 1);
  if constexpr (high == 15) return c | two_input_gate<low>(a, b);
  if constexpr (low == 15) return ~c | two_input_gate<high>(a, b);
  const Word change = two_input_gate<low ^ high>(a, b);
  if constexpr (high == 0 || high == 10 || high == 12 || (low % 2 == 1 && high % 2 == 0)) {
    return two_input_gate<high>(a, b) ^ (~c & change);
  }
  return two_input_gate<low>(a, b) ^ (c & change);
}

/// Without a three-input instruction, a gate is split on whichever input leaves the least to do.
template <u8 table>
BIOTA_INLINE Word gate(Word a, Word b, Word c) {
  constexpr u32 on_a = rotated(table);
  constexpr u32 on_b = rotated(on_a);
  if constexpr (split_cost(table) <= split_cost(on_a) && split_cost(table) <= split_cost(on_b)) {
    return split_gate<table>(a, b, c);
  } else if constexpr (split_cost(on_a) <= split_cost(on_b)) {
    return split_gate<on_a>(b, c, a);
  } else {
    return split_gate<on_b>(c, a, b);
  }
}

#endif

/// Lane i of the result is lane i + `by` of the word, going round the ends.
template <i32 by, i32... lanes>
BIOTA_INLINE Word rotate_lanes(Word word) {
  constexpr i32 count = word_bytes / 4;
  if constexpr (sizeof...(lanes) < count) {
    return rotate_lanes<by, lanes..., sizeof...(lanes)>(word);
  } else {
    return shuffled<(lanes + by + count) % count...>(word, word);
  }
}

template <i32 count>
BIOTA_INLINE Word funnel_right(Word low, Word high) {
#if BIOTA_VECTOR_BITS == 512 && defined(__AVX512VBMI2__) && defined(__clang__)
  return Word(__builtin_ia32_vpshrdd512(IntWord(low), IntWord(high), count));
#elif BIOTA_VECTOR_BITS == 512 && defined(__AVX512VBMI2__)
  return Word(__builtin_ia32_vpshrd_v16si(IntWord(low), IntWord(high), count));
#else
  return low >> count | high << (32 - count);
#endif
}

/// Bit i of the result is bit i + `by` of the word. The bits shifted in are arbitrary, and belong to the halo.
template <i32 by>
BIOTA_INLINE Word bits_from(Word word) {
  if constexpr (by > 0) {
    return funnel_right<by>(word, rotate_lanes<1>(word));
  } else {
    return funnel_right<32 + by>(rotate_lanes<-1>(word), word);
  }
}

template <bool at_edge>
BIOTA_INLINE Word update_inside(Word inside, Word next, Word old) {
  return at_edge ? gate<0xCA>(inside, next, old) : next;
}

}  // namespace biota::kernels
