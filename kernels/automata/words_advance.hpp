// Advances a tile of bit planes by one generation of a circuit that draws random numbers or asks for coordinates.
//
// Drawing takes longer than memory does, so there is no temporal blocking, and no halo to draw for. On the CPU a tile
// is a few Words wide. On CUDA it is one thread's Word, and adjacent threads take adjacent Words.
#pragma once

#include "kernels/automata/word_draws.hpp"
#include "kernels/automata/words.hpp"

namespace biota::kernels {

template <class Rule>
struct DrawingWords : WordCells<Rule> {
  RandomKey key;
  const Numbers& numbers;

  BIOTA_INLINE u64 threshold(i32 place) const { return bits_of(numbers.values[place]); }

  template <i32 count>
  BIOTA_INLINE void chance(i32 site, i32 phase, const u64 (&thresholds)[count], Word (&needed)[count]) const {
    if (keep_inside(phase, needed)) test_chance(chance_key(key, site), place(phase), thresholds, needed);
  }

  template <i32 count>
  BIOTA_INLINE void noise(i32 call, i32 phase, const u64 (&thresholds)[count], Word (&needed)[count]) const {
    if (keep_inside(phase, needed)) test_noise(noise_key(key, call), place(phase), thresholds, needed);
  }

  template <i32 count>
  BIOTA_INLINE void contest(i32 phase, const Asker (&askers)[count], Word (&touched)[count]) const {
    if (!keep_inside(phase, touched)) return;
    hold_contest(priority_key(key), place(phase), u32(this->grid.width), u32(this->grid.whole_height), askers, touched);
  }

 private:
  /// False if that leaves none.
  template <i32 count>
  BIOTA_INLINE bool keep_inside(i32 phase, Word (&needed)[count]) const {
    Word any{};
    BIOTA_UNROLL
    for (Word& each : needed) any |= each &= this->column.inside[phase];
    return any_bit(any);
  }

  BIOTA_INLINE WordPlace place(i32 phase) const { return {this->column.columns(phase), this->row.y}; }
};

template <class Rule>
BIOTA_INLINE void advance_words(const AdvanceParams& params, u64 index) {
  static_assert(Rule::phases == chance_phases);
  constexpr i32 word_cells = word_bits / Rule::rows_in_word * Rule::phases;
  constexpr i32 most_words = Rule::strip / word_cells;
  const Geometry grid = params.grid;
  const Tile tile = tile_at<Rule>(params, index);
  const RandomKey key = derive_key(params.key, params.step);
  const i32 words = most_words == 1 ? 1 : i32(min<i64>(most_words, ceil_divide(grid.width - tile.x, word_cells)));
  ColumnPlanes<Rule> columns[most_words];
  for (i32 i = 0; i < words; ++i)
    columns[i] = {grid, (tile.x / word_cells + i) * columns[i].lanes_in_row, params.numbers};

  BIOTA_NO_UNROLL
  for (i64 row_in_tile = 0; row_in_tile < tile.rows;
       row_in_tile += row_in_tile % 2 == 0 ? 1 : 2 * Rule::rows_in_word - 1) {
    const RowPlanes<Rule> row(grid, tile.y + row_in_tile, tile.y + tile.rows - 1, params.step, params.numbers);
    BIOTA_NO_UNROLL
    for (i32 i = 0; i < words; ++i) {
      const DrawingWords<Rule> cells{{grid, params.from, columns[i], row}, key, params.numbers};
      // A draw takes so long that the processor does not run ahead to the next row's loads by itself.
      BIOTA_UNROLL
      for (i32 line = 0; line < (on_cuda || Rule::rows_in_word > 1 ? 0 : Rule::planes * Rule::phases); ++line) {
        prefetch_near(cells.address(params.from, 0, line) + row.offsets[0] + (Rule::reach_y + 1) * grid.row_bytes);
        prefetch_near(cells.address(params.to, 0, line) + row.offsets[0] + grid.row_bytes);
      }
      Rule::compute(
          cells, [&](i32 plane, i32 phase, Word next) __attribute__((always_inline)) {
            store_word(cells.address(params.to, plane, phase), row.offsets,
                       gate<0xCA>(columns[i].inside[phase], next, cells.read(plane, phase, 0)));
          });
    }
  }
}

}  // namespace biota::kernels
