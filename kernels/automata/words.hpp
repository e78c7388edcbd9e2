// Runs a circuit on bit planes, a Word of each line at a time, with its neighbours read straight from memory.
//
// Besides the stored planes, such a circuit may have inputs of three kinds. *Column planes* depend on x alone, and
// *row planes* on y and the generation alone, so each is worked out once and serves many cells. Both may also depend on
// the run's parameters. The third kind is random: see word_draws.hpp.
//
// A row of a narrow grid would leave most of a SIMD register empty. So a Word may be `rows_in_word` pieces, of the same
// columns of several rows. Those are every other row, so that on a checkerboard all its cells still have one colour.
//
// A Circuit is generated. `by_column(cell, maths, bits)` and `by_row` give a 0 or 1 for each of those planes, and
// `compute(cells, put)` calls `put(result, phase, word)` for each of its results.
#pragma once

#include "kernels/automata/planes.hpp"
#include "kernels/automata/word.hpp"
#include "kernels/maths.hpp"

namespace biota::kernels {

/// For the Word that starts at lane `first_lane` of each line.
template <class Circuit>
struct ColumnPlanes {
  static constexpr i32 count = Circuit::column_planes;
  static constexpr u32 lanes_in_row = word_lanes / Circuit::rows_in_word;

  i64 first_lane = 0;
  /// The bits that are cells of the grid.
  Word inside[Circuit::phases] = {};
  Word planes[Circuit::phases][max(count, 1)] = {};

  ColumnPlanes() = default;
  BIOTA_INLINE ColumnPlanes(const Geometry& grid, i64 first, const Numbers& numbers) : first_lane(first) {
    BIOTA_UNROLL
    for (i32 phase = 0; phase < Circuit::phases; ++phase) {
      const i64 cells = ceil_divide(grid.width - phase, Circuit::phases) - 32 * first;
      const Word lanes = lane_numbers() % lanes_in_row;
      const u32 whole = u32(clamp<i64>(cells, 0, word_bits)) / 32;
      inside[phase] = lanes < whole ? ~0U : lanes == whole ? in_every_lane(low_mask(cells - 32 * i64(whole))) : 0;
      if constexpr (count > 0) work_out(phase, numbers);
    }
  }

  /// Of each lane's lowest bit.
  BIOTA_INLINE Word columns(i32 phase) const {
    return (lane_numbers() % lanes_in_row + u32(first_lane)) * (32 * Circuit::phases) + u32(phase);
  }

 private:
  BIOTA_INLINE void work_out(i32 phase, const Numbers& numbers) {
    alignas(Word) u32 lanes[max(count, 1)][word_lanes] = {};
    for (u32 bit = 0; bit < 32; ++bit) {
      for (u32 lane = 0; lane < word_lanes; ++lane) {
        u32 bits[max(count, 1)];
        const i32 x = i32(((u32(first_lane) + lane % lanes_in_row) * 32 + bit) * Circuit::phases + phase);
        Circuit::by_column({{x, 0, 0}, numbers}, Maths{}, bits);
        BIOTA_UNROLL
        for (i32 i = 0; i < count; ++i) lanes[i][lane] |= bits[i] << bit;
      }
    }
    BIOTA_UNROLL
    for (i32 i = 0; i < count; ++i) planes[phase][i] = word_of(lanes[i]);
  }
};

/// For the Words whose lowest row is `first`. Any of their rows that would be past `last` is that one again.
template <class Circuit>
struct RowPlanes {
  static constexpr i32 count = Circuit::row_planes;
  static constexpr i32 rows = Circuit::rows_in_word;

  /// Of each row in a buffer.
  i64 offsets[rows];
  /// Of each lane, in the whole grid.
  Word y;
  Word planes[max(count, 1)] = {};

  BIOTA_INLINE RowPlanes(const Geometry& grid, i64 first, i64 last, u64 step, const Numbers& numbers) {
    const auto row_of = [&](i32 piece) { return min(i32(first) + 2 * piece, i32(last)); };
    BIOTA_UNROLL
    for (i32 piece = 0; piece < rows; ++piece) offsets[piece] = grid.row_offset(row_of(piece));
    // With one row, the first lane serves for all.
    constexpr i32 different = rows > 1 ? word_lanes : 1;
    alignas(Word) u32 lanes[count + 1][word_lanes];
    for (i32 lane = 0; lane < different; ++lane) {
      const i32 whole_y = row_of(lane / (word_lanes / rows)) + i32(grid.first_row);
      u32 bits[max(count, 1)];
      Circuit::by_row({{0, whole_y, generation_number(step)}, numbers}, Maths{}, bits);
      BIOTA_UNROLL
      for (i32 i = 0; i < count; ++i) lanes[i][lane] = 0 - bits[i];
      lanes[count][lane] = whole_y;
    }
    BIOTA_UNROLL
    for (i32 i = 0; i <= count; ++i)
      (i < count ? planes[i] : y) = rows > 1 ? word_of(lanes[i]) : in_every_lane(lanes[i][0]);
  }
};

/// What a circuit sees.
template <class Circuit>
struct WordCells {
  static constexpr i32 phases = Circuit::phases;

  const Geometry& grid;
  const u8* cells;
  const ColumnPlanes<Circuit>& column;
  const RowPlanes<Circuit>& row;

  BIOTA_INLINE WordCells(const Geometry& geometry, const u8* buffer, const ColumnPlanes<Circuit>& x,
                         const RowPlanes<Circuit>& y)
      : grid(geometry), cells(buffer), column(x), row(y) {}

  /// Where a buffer holds its own Word of a plane, less the rows' offsets.
  template <class Byte>
  BIOTA_INLINE Byte* address(Byte* buffer, i32 plane, i32 phase) const {
    return line_origin(grid, buffer, phases, plane * phases + phase) + 4 * column.first_lane;
  }

  /// `dx` counts from the cells of phase 0.
  BIOTA_INLINE Word read(i32 plane, i32 dx, i32 dy) const {
    const i64 bit = floor_divide(dx, phases);
    const u8* from = address(cells, plane, dx & (phases - 1)) + dy * grid.row_bytes + 4 * (bit >> 5);
    const i32 shift = i32(bit & 31);
    const Word low = load_word(from, row.offsets);
    return shift == 0 ? low : low >> shift | load_word(from + 4, row.offsets) << (32 - shift);
  }

  BIOTA_INLINE Word column_plane(i32 number, i32 phase) const { return column.planes[phase][number]; }
  BIOTA_INLINE Word row_plane(i32 number) const { return row.planes[number]; }
};

}  // namespace biota::kernels
