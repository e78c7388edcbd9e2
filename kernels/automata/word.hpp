// A Word is the bits that one launch index works on at once: 32 on CUDA, and a SIMD register of such *lanes* on the
// CPU. Both kinds take C's operators, lane by lane, and `a < b ? c : d`. This file gives them the rest.
#pragma once

#include "kernels/warp.hpp"

// The linter defines it too, to read the GPU's kernels with a host compiler.
#ifdef __CUDACC_RTC__
#define BIOTA_SCALAR_WORDS
#endif

#ifndef BIOTA_SCALAR_WORDS
#include "kernels/automata/simd_word.hpp"
#endif

namespace biota::kernels {

#ifdef BIOTA_SCALAR_WORDS

using Word = u32;
using IntWord = i32;

template <u8 table>
BIOTA_INLINE Word gate(Word a, Word b, Word c) {
  return lop3<table>(a, b, c);
}

BIOTA_INLINE Word load_word(const u8* from, const i64 (&offsets)[1]) {
  return *reinterpret_cast<const Word*>(from + offsets[0]);
}
BIOTA_INLINE void store_word(u8* to, const i64 (&offsets)[1], Word word) {
  *reinterpret_cast<Word*>(to + offsets[0]) = word;
}
BIOTA_INLINE Word lane_numbers() { return 0; }
BIOTA_INLINE bool any_bit(Word word) { return word != 0; }
BIOTA_INLINE i32 count_bits(Word word) { return count_ones(word); }
BIOTA_INLINE Word bit_numbers(Word single_bits) { return count_ones(single_bits - 1); }

#else

template <i32 count, i32 pieces>
BIOTA_INLINE auto load_lanes(const u8* from, const i64* offsets) {
  if constexpr (pieces == 1) {
    typename SomeLanes<count>::Vector lanes;
    __builtin_memcpy(&lanes, from + offsets[0], sizeof lanes);
    return lanes;
  } else {
    return joined(load_lanes<count / 2, pieces / 2>(from, offsets),
                  load_lanes<count / 2, pieces / 2>(from, offsets + pieces / 2));
  }
}

/// A Word may lie in memory as equal pieces, each at an offset of its own.
template <i32 pieces>
BIOTA_INLINE Word load_word(const u8* from, const i64 (&offsets)[pieces]) {
  return load_lanes<word_bytes / 4, pieces>(from, offsets);
}
template <i32 pieces>
BIOTA_INLINE void store_word(u8* to, const i64 (&offsets)[pieces], Word word) {
  constexpr i64 bytes = word_bytes / pieces;
  BIOTA_UNROLL
  for (i32 i = 0; i < pieces; ++i)
    __builtin_memcpy(to + offsets[i], reinterpret_cast<const u8*>(&word) + i * bytes, bytes);
}

BIOTA_INLINE Word lane_numbers() {
  Word numbers{};
  BIOTA_UNROLL
  for (i32 lane = 0; lane < word_bytes / 4; ++lane) numbers[lane] = lane;
  return numbers;
}

using LongWord = long long __attribute__((vector_size(word_bytes)));

BIOTA_INLINE bool any_bit(Word word) {
#if BIOTA_VECTOR_BITS == 512 && defined(__AVX512F__)
  constexpr i32 not_equal = 4;
  return __builtin_ia32_cmpd512_mask(IntWord(word), IntWord{}, not_equal, 0xFFFF) != 0;
#elif BIOTA_VECTOR_BITS == 256 && defined(__AVX__)
  return __builtin_ia32_ptestz256(LongWord(word), LongWord(word)) == 0;
#else
  i64 any = 0;
  BIOTA_UNROLL
  for (i32 i = 0; i < word_bytes / 8; ++i) any |= LongWord(word)[i];
  return any != 0;
#endif
}

BIOTA_INLINE i32 count_bits(Word word) {
  i32 count = 0;
  BIOTA_UNROLL
  for (i32 i = 0; i < word_bytes / 8; ++i) count += __builtin_popcountll(LongWord(word)[i]);
  return count;
}

/// Which bit is set in each lane, read from the exponent of a float. A lane with none gives some other number.
BIOTA_INLINE Word bit_numbers(Word single_bits) {
  using FloatWord = float __attribute__((vector_size(word_bytes)));
  return (Word(__builtin_convertvector(IntWord(single_bits), FloatWord)) >> 23 & 0xFF) - 127;
}

#endif

constexpr i32 word_lanes = sizeof(Word) / 4;
constexpr i32 word_bits = 32 * word_lanes;

BIOTA_INLINE Word in_every_lane(u32 bits) { return Word{} + bits; }
BIOTA_INLINE Word word_of(const u32 (&lanes)[word_lanes]) { return load_word(reinterpret_cast<const u8*>(lanes), {0}); }

}  // namespace biota::kernels
