// Advances a tile of bit planes on the CPU.
//
// A tile is one SIMD register wide in each line. Its rows are taken a chunk at a time, and a chunk goes through
// every generation while it is in the first-level cache. Each generation keeps its Carried from one chunk to the
// next, so no row is computed twice, and within a chunk the Carried is in registers.
#pragma once

#include "kernels/automata/planes.hpp"
#include "kernels/automata/simd_word.hpp"

namespace biota::kernels {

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
        prefetch(y + chunk_rows, generation);
        advance(generation, y - i64(generation + 1) * Rule::reach_y, rows);
      }
      store(y - lead_, rows);
    }
  }

 private:
  static constexpr i32 lines = Rule::planes * Rule::phases;
  static constexpr i32 chunk_rows = 12288 / (lines * word_bytes) < 12 ? 12 : 12288 / (lines * word_bytes) / 6 * 6;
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
        __builtin_memcpy(&chunk_[row][line], from, word_bytes);
    }
  }

  /// The first rows out of the pipeline lie below the tile, and are not kept.
  BIOTA_INLINE void store(i64 y, i32 rows) {
    for (i64 row = max<i64>(0, tile_.y - y); row < rows; ++row) {
      u8* to = params_.to + params_.grid.row_offset(y + row) + left_ + halo_bytes;
      for (i32 line = 0; line < lines; ++line, to += line_bytes_) {
        copy_finished(to, reinterpret_cast<const u8*>(&chunk_[row][line]) + halo_bytes);
      }
    }
  }

  /// Two overlapping moves, where a copy of an odd length would take five.
  static BIOTA_INLINE void copy_finished(u8* to, const u8* from) {
    constexpr i32 bytes = word_bytes - 2 * halo_bytes;
    constexpr i32 piece = bytes >= word_bytes / 2 ? word_bytes / 2 : bytes;
    __builtin_memcpy(to, from, piece);
    __builtin_memcpy(to + bytes - piece, from + bytes - piece, piece);
  }

  /// Processors do not foresee a walk down a column, so each generation asks for a share of the next chunk.
  BIOTA_INLINE void prefetch(i64 y, i32 generation) const {
    const i32 share = i32(ceil_divide(i64(chunk_rows) * lines, params_.generations));
    const i64 first = left_ + i64(generation) * share * line_bytes_;
    const u8* from = params_.from + params_.grid.row_offset(y) + first;
    const u8* to = params_.to + params_.grid.row_offset(y - chunk_rows - lead_) + first;
    for (i32 line = 0; line < share; ++line, from += line_bytes_, to += line_bytes_) {
      prefetch_line(from);
      prefetch_line(from + word_bytes - 1);
      prefetch_line(to);
      prefetch_line(to + word_bytes - 1);
    }
  }

  /// `y` is the row that comes out first.
  BIOTA_INLINE void advance(i32 generation, i64 y, i32 rows) {
    if constexpr (!Rule::cyclic_x || !Rule::cyclic_y) {
      if (touches_side_ || !row_updates<Rule>(params_.grid, y) || !row_updates<Rule>(params_.grid, y + rows)) {
        return advance_rows<true>(carried_[generation], y, rows);
      }
    }
    advance_rows<false>(carried_[generation], y, rows);
  }

  template <bool at_edge>
  __attribute__((noinline)) void advance_rows(typename Rule::Carried& kept, i64 y, i32 rows) {
    typename Rule::Carried carried = kept;
    const auto advance_row = [&](i32 row) __attribute__((always_inline)) {
      Rule::template advance<at_edge>(carried, chunk_[row],
                                      row_updates<Rule>(params_.grid, y + row) ? inside_ : outside_);
    };
    // Rows in pairs let the carried words swap roles instead of moving. An odd row at the very end does no harm.
    for (i32 row = 0; row < rows; row += Rule::unroll) {
      advance_row(row);
      if constexpr (Rule::unroll == 2) advance_row(row + 1);
    }
    kept = carried;
  }

  const AdvanceParams& params_;
  Tile tile_;
  i64 lead_;
  i64 line_bytes_;
  i64 left_;
  bool touches_side_ = false;
  Word inside_[Rule::phases] = {};
  Word outside_[Rule::phases] = {};
  Word chunk_[chunk_rows][lines] = {};
  typename Rule::Carried carried_[Rule::depth] = {};
};

template <class Rule>
BIOTA_INLINE void advance_planes(const AdvanceParams& params, u64 index) {
  PlaneTile<Rule>(params, tile_at<Rule>(params, index)).run();
}

}  // namespace biota::kernels
