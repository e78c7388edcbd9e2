// Advances a tile of bit planes on the CPU.
//
// A tile is one SIMD register wide in each line. Its rows are taken a chunk at a time, and a chunk goes through
// every generation while it is in the first-level cache. Each generation keeps its Carried from one chunk to the
// next, so no row is computed twice, and within a chunk the Carried is in registers.
//
// If there are too few registers for that, the Rule is `by_phase`: each phase has its own Carried, and its own loop
// over the chunk. Its `advance<at_edge, phase>(carried, row, next, inside)` reads the phases beside it too, so it must
// leave `row` as it is. The generations then write to two chunks by turns.
#pragma once

#include "kernels/automata/planes.hpp"
#include "kernels/automata/word.hpp"

namespace biota::kernels {

/// The word of a plane for that phase. Those before the first and after the last are the same words, shifted.
template <i32 phases, i32 phase>
BIOTA_INLINE Word phase_of(const Word* plane) {
  constexpr i32 shift = (phase < 0 ? phase - phases + 1 : phase) / phases;
  if constexpr (shift == 0) {
    return plane[phase];
  } else {
    return bits_from<shift>(plane[phase - shift * phases]);
  }
}

template <class Rule>
class PlaneTile {
 public:
  BIOTA_INLINE PlaneTile(const AdvanceParams& params, Tile tile)
      : params_(params),
        tile_(tile),
        lead_(i64(params.generations) * Rule::reach_y),
        line_bytes_(params.grid.line_bytes(Rule::phases)),
        left_((params.grid.margin_x + tile.x - Rule::halo) / (8 * Rule::phases)) {
    if constexpr (!Rule::cyclic_x || !Rule::cyclic_y) find_inside_columns();
  }

  BIOTA_INLINE void run() {
    const i64 end = tile_.y + tile_.rows + lead_;
    for (i64 y = tile_.y - lead_; y < end; y += chunk_rows) {
      const i32 rows = i32(min<i64>(chunk_rows, end - y));
      load(y, rows);
      for (i32 generation = 0; generation < params_.generations; ++generation) {
        advance(generation, y, rows);
      }
      store(y - lead_, rows);
    }
  }

 private:
  static constexpr i32 lines = Rule::planes * Rule::phases;
  static constexpr i32 chunks = Rule::by_phase ? 2 : 1;
  static constexpr i32 loops = Rule::by_phase ? Rule::phases : 1;
  static constexpr i32 chunk_rows = max((Rule::by_phase ? 8192 : 12288) / (lines * word_bytes) / 2 * 2, 12);
  static constexpr i32 halo_bytes = Rule::halo / (8 * Rule::phases);

  BIOTA_INLINE void find_inside_columns() {
    const i64 first = tile_.x - Rule::halo;
    touches_side_ = !column_updates<Rule>(params_.grid, first) ||
                    !column_updates<Rule>(params_.grid, tile_.x + Rule::strip + Rule::halo - 1);
    for (i32 phase = 0; phase < Rule::phases; ++phase) {
      for (i32 lane = 0; lane < word_bytes / 4; ++lane) {
        const u32 inside = inside_bits(params_.grid, Rule::phases, phase, first / Rule::phases + 32 * i64(lane));
        inside_[phase][lane] = Rule::cyclic_x ? ~0U : inside;
      }
    }
  }

  BIOTA_INLINE void load(i64 y, i32 rows) {
    const u8* from = params_.from + params_.grid.row_offset(y) + left_;
    for (i32 row = 0; row < rows; ++row) {
      for (i32 line = 0; line < lines; ++line, from += line_bytes_)
        __builtin_memcpy(&chunks_[0][row][line], from, word_bytes);
    }
  }

  /// The first rows out of the pipeline lie below the tile, and are not kept.
  BIOTA_INLINE void store(i64 y, i32 rows) {
    const auto& chunk = chunks_[params_.generations % chunks];
    for (i64 row = max<i64>(0, tile_.y - y); row < rows; ++row) {
      u8* to = params_.to + params_.grid.row_offset(y + row) + left_ + halo_bytes;
      for (i32 line = 0; line < lines; ++line, to += line_bytes_) {
        copy_finished(to, reinterpret_cast<const u8*>(&chunk[row][line]) + halo_bytes);
      }
    }
  }

  /// The bytes are copied as two overlapping blocks. A plain copy of an odd length would take five instructions.
  static BIOTA_INLINE void copy_finished(u8* to, const u8* from) {
    constexpr i32 bytes = word_bytes - 2 * halo_bytes;
    constexpr i32 piece = bytes >= word_bytes / 2 ? word_bytes / 2 : bytes;
    __builtin_memcpy(to, from, piece);
    __builtin_memcpy(to + bytes - piece, from + bytes - piece, piece);
  }

  /// Processors do not foresee a walk down a column, and a burst of prefetches stalls them. So while a generation
  /// computes a row, it asks for `prefetches` cache lines of a row that is to be loaded or stored next. A word can
  /// straddle two cache lines, so there are four to ask for in each line of the grid.
  static constexpr i32 prefetches = min<i64>(ceil_divide(4 * lines, Rule::depth), 4);
  struct Prefetches {
    const u8* first_row[prefetches];
  };

  BIOTA_INLINE Prefetches prefetches_of(i32 generation, i64 chunk_y) const {
    Prefetches wanted;
    for (i32 i = 0; i < prefetches; ++i) {
      const i32 n = (generation * prefetches + i) % (4 * lines);
      const u8* rows = n < 2 * lines ? params_.from + params_.grid.row_offset(chunk_y + chunk_rows)
                                     : params_.to + params_.grid.row_offset(chunk_y - lead_);
      wanted.first_row[i] = rows + left_ + n / 2 % lines * line_bytes_ + n % 2 * (word_bytes - 1);
    }
    return wanted;
  }

  BIOTA_INLINE void advance(i32 generation, i64 chunk_y, i32 rows) {
    if constexpr (!Rule::cyclic_x || !Rule::cyclic_y) {
      const i64 y = first_row_out(generation, chunk_y);
      if (touches_side_ || !row_updates<Rule>(params_.grid, y) || !row_updates<Rule>(params_.grid, y + rows)) {
        return advance_rows<true>(generation, chunk_y, rows);
      }
    }
    advance_rows<false>(generation, chunk_y, rows);
  }

  static BIOTA_INLINE i64 first_row_out(i32 generation, i64 chunk_y) {
    return chunk_y - i64(generation + 1) * Rule::reach_y;
  }

  template <bool at_edge>
  __attribute__((noinline)) void advance_rows(i32 generation, i64 chunk_y, i32 rows) {
    run_loops<at_edge, 0>(generation, first_row_out(generation, chunk_y), rows, prefetches_of(generation, chunk_y));
  }

  template <bool at_edge, i32 loop>
  BIOTA_INLINE void run_loops(i32 generation, i64 y, i32 rows, const Prefetches wanted) {
    const Geometry grid = params_.grid;
    auto& chunk = chunks_[generation % chunks];
    auto& next = chunks_[(generation + 1) % chunks];
    typename Rule::Carried carried = carried_[generation][loop];
    const auto advance_row = [&](i32 row) __attribute__((always_inline)) {
      BIOTA_UNROLL
      for (i32 i = loop; i < prefetches; i += loops) prefetch_line(wanted.first_row[i] + row * grid.row_bytes);
      const Word* inside = row_updates<Rule>(grid, y + row) ? inside_ : outside_;
      if constexpr (Rule::by_phase) {
        Rule::template advance<at_edge, loop>(carried, chunk[row], next[row], inside);
      } else {
        Rule::template advance<at_edge>(carried, chunk[row], inside);
      }
    };
    // With two rows to a turn, the carried words swap roles and need not be copied. An odd row at the very end does no
    // harm.
    for (i32 row = 0; row < rows; row += Rule::unroll) {
      advance_row(row);
      if constexpr (Rule::unroll == 2) advance_row(row + 1);
    }
    carried_[generation][loop] = carried;
    if constexpr (loop + 1 < loops) run_loops<at_edge, loop + 1>(generation, y, rows, wanted);
  }

  const AdvanceParams& params_;
  Tile tile_;
  i64 lead_;
  i64 line_bytes_;
  i64 left_;
  bool touches_side_ = false;
  Word inside_[Rule::phases] = {};
  Word outside_[Rule::phases] = {};
  Word chunks_[chunks][chunk_rows][lines] = {};
  typename Rule::Carried carried_[Rule::depth][loops] = {};
};

template <class Rule>
BIOTA_INLINE void advance_planes(const AdvanceParams& params, u64 index) {
  for_active_rows<Rule>(params, index, [&](Tile tile) { PlaneTile<Rule>(params, tile).run(); });
}

}  // namespace biota::kernels
