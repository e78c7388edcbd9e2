// Random decisions for a Word of cells at once, with the numbers that cell_random.hpp defines.
//
// Each is given the cells whose answer can matter, and replaces them with those for which it is yes. It draws for no
// others, so its time goes by the cells that need it. The planes have `chance_phases` lines.
#pragma once

#include "kernels/automata/cell_random.hpp"
#include "kernels/automata/word.hpp"

namespace biota::kernels {

/// Where a Word's cells are: for each lane, the column of its lowest bit, and its row in the whole grid.
struct WordPlace {
  Word x;
  Word y;
};

/// Draws that are made together, to give a core several chains of instructions. A GPU has other warps for that.
constexpr i32 draws_at_once = on_cuda ? 1 : 2;

/// In each lane, bit j of word i becomes bit i of word j.
BIOTA_INLINE void transpose_bits(Word (&words)[32]) {
  BIOTA_UNROLL
  for (i32 half = 16; half > 0; half /= 2) {
    const u32 low = ~0U / ((1U << half) + 1);
    BIOTA_UNROLL
    for (i32 i = 0; i < 32; ++i) {
      if ((i & half) != 0) continue;
      const Word lower = words[i];
      words[i] = gate<0xE4>(lower, words[i + half] << half, in_every_lane(low));
      words[i + half] = gate<0xE4>(lower >> half, words[i + half], in_every_lane(low));
    }
  }
}

/// `count` draws of each lane's group, from number `first` on.
template <i32 count>
BIOTA_INLINE void draw_for_groups(RandomKey key, Word groups, Word y, i32 first, Word (&upper)[count],
                                  Word (&lower)[count]) {
  BIOTA_UNROLL
  for (i32 i = 0; i < count; ++i) {
    upper[i] = chance_counter(groups, in_every_lane(first + i));
    lower[i] = y;
  }
  threefry<draw_rounds>(key, upper, lower);
}

/// `chance`, where each of `cells` has its own threshold, and no cell is in two.
template <i32 count>
BIOTA_BULKY void test_chance(RandomKey key, WordPlace place, const u64 (&thresholds)[count], Word (&cells)[count]) {
  const Word groups = place.x / 64 * 2 + place.x % 2;
  Word undecided{};
  Word below{};
  Word rest[count];
  BIOTA_UNROLL
  for (i32 k = 0; k < count; ++k) {
    undecided |= cells[k];
    rest[k] = in_every_lane(u32(thresholds[k]));
  }
  const auto compare = [&](Word random) __attribute__((always_inline)) {
    Word threshold{};
    BIOTA_UNROLL
    for (i32 k = 0; k < count; ++k) {
      threshold |= cells[k] & Word(IntWord(rest[k]) >> 31);
      rest[k] += rest[k];
    }
    below |= undecided & threshold & ~random;
    undecided &= ~(threshold ^ random);
  };
  BIOTA_NO_UNROLL
  for (i32 first = 0; first < chance_draws && any_bit(undecided); first += draws_at_once) {
    Word upper[draws_at_once];
    Word lower[draws_at_once];
    draw_for_groups(key, groups, place.y, first, upper, lower);
    BIOTA_UNROLL
    for (i32 i = 0; i < draws_at_once; ++i) {
      compare(upper[i]);
      compare(lower[i]);
    }
  }
  BIOTA_UNROLL
  for (Word& each : cells) each &= below;
}

/// Takes the lowest cell out of each lane, and gives it as a single bit.
BIOTA_INLINE Word take_lowest(Word& cells) {
  const Word lowest = cells & (0 - cells);
  cells ^= lowest;
  return lowest;
}

BIOTA_INLINE Word columns_of(WordPlace place, Word single_bits) {
  return place.x + chance_phases * bit_numbers(single_bits);
}

/// Whether some lane has so many cells that to draw for all 32 is quicker than to pick them out.
BIOTA_INLINE bool is_crowded(Word cells) {
  constexpr u32 most_picked_out = 16;
  cells -= cells >> 1 & 0x55555555;
  cells = (cells & 0x33333333) + (cells >> 2 & 0x33333333);
  cells = (cells + (cells >> 4)) & 0x0F0F0F0F;
  cells += cells >> 8;
  return any_bit((cells + (cells >> 16) + (31 - most_picked_out)) & 32);
}

/// Draws `noise()` for every cell, and compares the top bits as planes. Gives the few cells that those leave undecided.
template <i32 count>
BIOTA_INLINE Word screen_noise(RandomKey key, WordPlace place, const u64 (&thresholds)[count],
                               const Word (&cells)[count], Word (&below)[count]) {
  // By measurement. With 12 bits, one Word in eight has a cell left undecided.
  constexpr i32 together = 8;
  constexpr i32 top_bits = 12;
  Word bits[32];
  BIOTA_NO_UNROLL
  for (i32 first = 0; first < 32; first += together) {
    Word high[together];
    Word low[together];
    BIOTA_UNROLL
    for (i32 i = 0; i < together; ++i) {
      high[i] = place.x + u32(chance_phases * (first + i));
      low[i] = place.y;
    }
    threefry<draw_rounds>(key, high, low);
    BIOTA_UNROLL
    for (i32 i = 0; i < together; ++i) bits[first + i] = high[i];
  }
  transpose_bits(bits);
  Word undecided{};
  for (i32 k = 0; k < count; ++k) {
    Word tied = cells[k];
    const Word threshold = in_every_lane(u32(thresholds[k] >> 20));
    BIOTA_UNROLL
    for (i32 i = 0; i < top_bits; ++i) {
      const Word wanted = Word(IntWord(threshold << i) >> 31);
      below[k] |= tied & wanted & ~bits[31 - i];
      tied &= ~(wanted ^ bits[31 - i]);
    }
    undecided |= tied;
  }
  return undecided;
}

/// Whether one call of `noise()` is below each of the thresholds, which count in units of 2^-52.
template <i32 count>
BIOTA_BULKY void test_noise(RandomKey key, WordPlace place, const u64 (&thresholds)[count], Word (&cells)[count]) {
  Word undecided{};
  Word below[count] = {};
  BIOTA_UNROLL
  for (const Word each : cells) undecided |= each;
  if constexpr (!on_cuda) {
    if (is_crowded(undecided)) undecided = screen_noise(key, place, thresholds, cells, below);
  }
  while (any_bit(undecided)) {
    Word taken[draws_at_once];
    Word high[draws_at_once];
    Word low[draws_at_once];
    BIOTA_UNROLL
    for (i32 i = 0; i < draws_at_once; ++i) {
      taken[i] = take_lowest(undecided);
      high[i] = columns_of(place, taken[i]);
      low[i] = place.y;
    }
    threefry<draw_rounds>(key, high, low);
    BIOTA_UNROLL
    for (i32 k = 0; k < count; ++k) {
      const u32 top = u32(thresholds[k] >> 20);
      BIOTA_UNROLL
      for (i32 i = 0; i < draws_at_once; ++i) {
        const Word if_tied = low[i] < u32(thresholds[k] << 12) ? taken[i] : 0;
        below[k] |= high[i] < top ? taken[i] : high[i] == top ? if_tied : 0;
      }
    }
  }
  BIOTA_UNROLL
  for (i32 k = 0; k < count; ++k) cells[k] &= below[k];
}

/// A cell as seen from another, which is less than the grid's size away.
struct Asker {
  i32 dx;
  i32 dy;
};

/// `cells[k]` are those that the request of `askers[k]` touches. They become those at which it outranks all the others.
template <i32 count>
BIOTA_BULKY void hold_contest(RandomKey key, WordPlace place, u32 width, u32 height, const Asker (&askers)[count],
                              Word (&cells)[count]) {
  Word touched{};
  Word contested{};
  BIOTA_UNROLL
  for (const Word each : cells) {
    contested |= touched & each;
    touched |= each;
  }
  const auto wrapped = [](Word start, i32 distance, u32 size) {
    const Word moved = start + (distance < 0 ? distance + size : distance);
    return moved < size ? moved : moved - size;
  };
  while (any_bit(contested)) {
    const Word taken = take_lowest(contested);
    Word priorities[count];
    Word rows[count];
    BIOTA_UNROLL
    for (i32 k = 0; k < count; ++k) {
      priorities[k] = wrapped(columns_of(place, taken), askers[k].dx, width);
      rows[k] = wrapped(place.y, askers[k].dy, height);
    }
    threefry<draw_rounds>(key, priorities, rows);
    auto highest = IntWord(in_every_lane(1U << 31));
    BIOTA_UNROLL
    for (i32 k = 0; k < count; ++k) {
      const IntWord own = (cells[k] & taken) != 0 ? IntWord(priorities[k]) : highest;
      highest = own > highest ? own : highest;
    }
    Word led{};
    Word tied{};
    BIOTA_UNROLL
    for (i32 k = 0; k < count; ++k) {
      cells[k] &= IntWord(priorities[k]) == highest ? ~Word{} : ~taken;
      tied |= led & cells[k];
      led |= taken & cells[k];
    }
    BIOTA_UNROLL
    for (Word& each : cells) each &= ~tied;
  }
}

}  // namespace biota::kernels
