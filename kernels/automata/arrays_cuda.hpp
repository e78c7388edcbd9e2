// Advances a tile of arrays on a GPU.
//
// A tile is a block. Adjacent threads take adjacent cells of a row, so every access is coalesced. The first
// generation of a pass reads the grid and the last writes it. Those between alternate between two copies of the
// tile in shared memory, each covering a little less of the halo.
#pragma once

#include "kernels/automata/arrays.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels {

constexpr i32 array_tile_threads = 256;

/// Rows at even distances in one kind of memory, seen from the corner of the tile's halo.
template <class Byte>
struct Surface {
  ArrayRow<Byte> corner;
  i64 row_bytes;

  BIOTA_INLINE ArrayRow<Byte> at(i32 column, i32 row) const {
    return {corner.start + row * row_bytes, corner.columns, corner.origin + column};
  }
};

struct SurfaceCell : DrawingCell {
  Surface<const u8> from;
  Surface<u8> to;
  i32 column;
  i32 row;
  const Numbers& numbers;
  /// Whether it has written a float that is not finite.
  bool& is_suspect;

  BIOTA_INLINE f64 number(i32 place) const { return numbers.values[place]; }
  BIOTA_INLINE f32 single_number(i32 place) const { return single::from_bits(u32(bits_of(number(place)))); }

  template <class Field>
  BIOTA_INLINE auto read(Field /*field*/, i32 dx, i32 dy) const {
    return typename Field::Value(Field::in(from.at(column, row + dy))[dx]);
  }
  template <class Field>
  BIOTA_INLINE void write(Field /*field*/, typename Field::Value value) const {
    *Field::in(to.at(column, row)) = value;
    is_suspect |= non_finite_bits(value) != 0;
  }
};

template <class Rule>
struct BlockTile {
  static constexpr i32 halo_y = (Rule::depth - 1) * Rule::reach_y;
  static constexpr i32 columns = Rule::strip + 2 * Rule::halo;
  static constexpr i32 rows = Rule::band + 2 * halo_y;

  const AdvanceParams& params;
  Tile tile;
  i32 thread;

  template <class Byte>
  BIOTA_INLINE Surface<Byte> in_grid(Byte* cells) const {
    return {grid_row(params.grid, cells, tile.x - Rule::halo, tile.y - halo_y), params.grid.row_bytes};
  }

  template <class Byte>
  static BIOTA_INLINE Surface<Byte> in_shared(Byte* cells) {
    return {{cells, columns, 0}, i64(columns) * Rule::cell_bytes};
  }

  /// Computes as much of the halo as the generations after this one will read.
  BIOTA_INLINE void advance(i32 generation, Surface<const u8> from, Surface<u8> to) const {
    const Geometry& grid = params.grid;
    const i32 later = params.generations - 1 - generation;
    const i32 first_column = Rule::halo - later * Rule::reach_x;
    const i32 end_column = Rule::halo + i32(min<i64>(Rule::strip, grid.width - tile.x)) + later * Rule::reach_x;
    const i32 end_row = halo_y + tile.rows + later * Rule::reach_y;
    const RandomKey key = Rule::uses_coordinates ? derive_key(params.key, params.step + generation) : RandomKey{};
    const Maths maths;
    BIOTA_NO_UNROLL
    for (i32 i = (halo_y - later * Rule::reach_y) * columns + thread; i < end_row * columns; i += array_tile_threads) {
      const i32 column = i32(u32(i) % columns);
      const i32 row = i32(u32(i) / columns);
      if (column < first_column || column >= end_column) continue;
      const i64 x = tile.x - Rule::halo + column;
      const i64 y = tile.y - halo_y + row;
      if (column_updates<Rule>(grid, x) && row_updates<Rule>(grid, y)) {
        const Coordinates place{i32(wrap(x, grid.width)), i32(grid.row_in_whole(y)),
                                generation_number(params.step + generation)};
        bool is_suspect = false;
        Rule::update(SurfaceCell{{place, key}, from, to, column, row, params.numbers, is_suspect}, maths);
        if (is_suspect)
          Rule::Fields::watch(from.at(column, row), to.at(column, row), 0, 1, params.non_finite,
                              params.step + generation + 1);
      } else {
        Rule::Fields::copy(from.at(column, row), to.at(column, row), 0, 1);
      }
    }
  }
};

template <class Rule>
BIOTA_INLINE void advance_arrays(const AdvanceParams& params, u64 index) {
  using Block = BlockTile<Rule>;
  const Block block{params, tile_at<Rule>(params, index / array_tile_threads), i32(index % array_tile_threads)};
  if (params.active.stamps != nullptr &&
      !params.active.is_active(u32(block.tile.x / Rule::strip), u32(block.tile.y / Rule::band)))
    return;
  if constexpr (Rule::depth > 1) {
    if (params.generations > 1) {
      constexpr i32 copy_words = (Block::columns * Block::rows * Rule::cell_bytes + 7) / 8;
      BIOTA_SHARED u64 copies[2][copy_words > 0 ? copy_words : 1];
      const auto written_by = [&](i32 generation) { return reinterpret_cast<u8*>(copies[generation % 2]); };
      const auto read_by = [&](i32 generation) {
        return Block::template in_shared<const u8>(written_by(generation - 1));
      };
      const i32 last = params.generations - 1;
      block.advance(0, block.in_grid(params.from), Block::in_shared(written_by(0)));
      BIOTA_NO_UNROLL
      for (i32 generation = 1; generation < last; ++generation) {
        block_barrier();
        block.advance(generation, read_by(generation), Block::in_shared(written_by(generation)));
      }
      block_barrier();
      return block.advance(last, read_by(last), block.in_grid(params.to));
    }
  }
  block.advance(0, block.in_grid(params.from), block.in_grid(params.to));
}

}  // namespace biota::kernels
