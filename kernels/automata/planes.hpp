// What the CPU and CUDA kernels for bit planes have in common.
//
// A plane Rule is generated from a circuit. Its `advance<at_edge>(carried, row, inside)` takes one row as a Word for
// each plane and phase, and replaces it with the next generation of the row `reach_y` below. What it must remember
// of earlier rows is in a `Carried`, so feeding its output to another advances two generations, and so on.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/automata/tile.hpp"

namespace biota::kernels {

template <class Word, i32 rows>
BIOTA_INLINE void carry(Word (&history)[rows], Word newest) {
  BIOTA_UNROLL
  for (i32 i = rows - 1; i > 0; --i) history[i] = history[i - 1];
  history[0] = newest;
}

/// The low `count` bits, for any count.
BIOTA_INLINE u32 low_mask(i64 count) { return u32((u64(1) << clamp<i64>(count, 0, 32)) - 1); }

/// Of the 32 bits of a line that start at `bit`, counted from x = 0, those that are cells of the grid.
BIOTA_INLINE u32 inside_bits(const Geometry& grid, i32 phases, i32 phase, i64 bit) {
  return low_mask(ceil_divide(grid.width - phase, phases) - bit) & ~low_mask(-bit);
}

/// The word of a line that holds x = 0.
template <class Byte>
BIOTA_INLINE Byte* line_origin(const Geometry& grid, Byte* row, i32 phases, i32 line) {
  return row + line * grid.line_bytes(phases) + u64(grid.margin_x) / u64(8 * phases);
}

template <class Value, i32 phases, i32 first_plane, i32 bits, bool is_signed>
struct PlaneField {
  static BIOTA_INLINE const u32* line_of(const Geometry& grid, const u8* row, i32 bit, i32 phase) {
    return reinterpret_cast<const u32*>(row + ((first_plane + bit) * phases + phase) * grid.line_bytes(phases));
  }

  static BIOTA_INLINE i64 weight(i32 bit) { return is_signed && bit == bits - 1 ? -(i64(1) << bit) : i64(1) << bit; }

  static BIOTA_INLINE Value load(const Geometry& grid, const u8* row, i64 x) {
    const u64 column = grid.margin_x + x;
    i64 value = 0;
    for (i32 bit = 0; bit < bits; ++bit) {
      value += weight(bit) *
               (line_of(grid, row, bit, i32(column % phases))[column / phases / 32] >> column / phases % 32 & 1);
    }
    return Value(value);
  }
};

/// Cells as their stored bits, whatever fields those make up. A cell is blank if all are 0.
template <i32 planes, i32 phases>
struct PlaneCells {
  static constexpr i32 lines = planes * phases;

  /// The columns that `count_marked` and `digest` take at once.
  static constexpr i64 group = 32 * i64(phases);

  /// The words of a line that hold some of the columns x0 to x1 - 1.
  static BIOTA_INLINE WordSpan span(const Geometry& grid, i32 line, i64 x0, i64 x1) {
    const i64 start = line * (grid.line_bytes(phases) / 4);
    return {start + i64(u64(grid.margin_x + x0) / group), start + i64(u64(grid.margin_x + x1 + group - 1) / group)};
  }

  static BIOTA_INLINE u32 inside(const Geometry& grid, i32 phase, i64 word) {
    return (word + 1) * group <= grid.width ? ~0U : inside_bits(grid, phases, phase, 32 * word);
  }

  static BIOTA_INLINE i32 count_marked(const Geometry& grid, const u8* row, i64 word) {
    i32 count = 0;
    BIOTA_UNROLL
    for (i32 phase = 0; phase < phases; ++phase)
      count += count_ones(marks(grid, row, phase, word) & inside(grid, phase, word));
    return count;
  }

  /// (x, y) is where the group starts in the model.
  template <class Digest>
  static BIOTA_INLINE void digest(const Geometry& grid, const u8* row, i64 word, i64 x, i64 y, Digest& sum) {
    for (i32 line = 0; line < lines; ++line) {
      const u32 bits =
          reinterpret_cast<const u32*>(line_origin(grid, row, phases, line))[word] & inside(grid, line % phases, word);
      if (bits != 0) sum.add(bits, u64(x) * lines + line, y);
    }
  }

  /// A bit for each cell of that word of the phase's lines: whether it is not blank.
  static BIOTA_INLINE u32 marks(const Geometry& grid, const u8* row, i32 phase, u64 word) {
    u32 any = 0;
    for (i32 plane = 0; plane < planes; ++plane)
      any |= reinterpret_cast<const u32*>(line_origin(grid, row, phases, plane * phases + phase))[word];
    return any;
  }

  static BIOTA_INLINE bool is_blank(const Geometry& grid, const u8* row, i64 x) {
    return (marks(grid, row, i32(u64(x) % phases), u64(x) / phases / 32) >> u64(x) / phases % 32 & 1) == 0;
  }

  /// From a null row, it copies a blank cell. Other threads may be reading other cells of the words that it writes.
  static BIOTA_INLINE void copy_cell(const Geometry& grid, const u8* from_row, i64 from_x, u8* row, i64 x) {
    const auto word_of = [&](auto* cells, i32 plane, i64 column) {
      return line_origin(grid, cells, phases, plane * phases + i32(column % phases)) + column / group * 4;
    };
    for (i32 plane = 0; plane < planes; ++plane) {
      const u32 source = from_row == nullptr ? 0 : peek(reinterpret_cast<const u32*>(word_of(from_row, plane, from_x)));
      u32* const word = reinterpret_cast<u32*>(word_of(row, plane, x));
      store_alike(word, (*word & ~(1U << x / phases % 32)) | (source >> from_x / phases % 32 & 1) << x / phases % 32);
    }
  }

  /// One of the columns x0 to x1 - 1 that is not blank, or -1.
  static BIOTA_INLINE i64 first_marked(const Geometry& grid, const u8* row, i64 x0, i64 x1) {
    for (i64 word = i64(u64(x0) / (32 * phases)); word * 32 * phases < x1; ++word) {
      for (i32 phase = 0; phase < phases; ++phase) {
        const auto below = [&](i64 x) { return low_mask(i64(u64(x + phases - 1 - phase) / phases) - 32 * word); };
        u32 found = marks(grid, row, phase, word);
        if (found != 0) found &= below(x1) & ~below(x0);
        if (found != 0) return (32 * word + count_ones(~found & (found - 1))) * phases + phase;
      }
    }
    return -1;
  }
};

/// The 32 bits of a line that start at `bit`.
BIOTA_INLINE u32 bits_at(const u32* line, i64 bit) {
  return u32((u64(line[(bit >> 5) + 1]) << 32 | line[bit >> 5]) >> (bit & 31));
}

/// Renews the margin columns of stored row `index` on a cyclic x axis. Each round copies from one width away, so a
/// grid narrower than the halo takes several.
template <class Rule>
BIOTA_INLINE void wrap_columns_of_planes(const WrapParams& params, u64 index) {
  constexpr i32 phases = Rule::phases;
  constexpr i64 needed = Rule::wrapped_columns;
  const Geometry& grid = params.grid;
  if (params.was_skipped(index)) return;
  u8* row = params.cells + index * grid.row_bytes;
  for (i64 done = 0; done < needed; done += grid.width) {
    for (i32 line = 0; line < Rule::planes * phases; ++line) {
      const i32 phase = line % phases;
      auto* to = reinterpret_cast<u32*>(line_origin(grid, row, phases, line));
      const auto copied = [&](i64 word, i64 distance) {
        const i32 source = line - phase + i32((phase + distance) & (phases - 1));
        const auto* from = reinterpret_cast<const u32*>(line_origin(grid, row, phases, source));
        return bits_at(from, 32 * word + floor_divide(phase + distance, phases));
      };
      for (i64 word = -ceil_divide(needed, 32 * phases); word < 0; ++word) to[word] = copied(word, grid.width);
      for (i64 word = grid.width / (32 * phases); word * 32 * phases < grid.width + needed; ++word) {
        const u32 inside = inside_bits(grid, phases, phase, 32 * word);
        to[word] = (to[word] & inside) | (copied(word, -grid.width) & ~inside);
      }
    }
  }
}

}  // namespace biota::kernels
