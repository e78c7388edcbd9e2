// A neighbourhood sum by Fourier transforms, at a cost that hardly grows with its radius. This is overlap-save.
//
// The grid is cut into tiles, each with the halo that its sums read. Two tiles that lie side by side make a *pair*: one
// is the real part of a complex array, and the other the imaginary. The weights are real, so they keep the two apart.
// Three launches take a batch of pairs through a work buffer:
//
//   1. `transform_columns` reads the summands, and transforms along y.
//   2. `filter_rows` transforms along x, multiplies by the weights' spectrum, and transforms back.
//   3. `restore_columns` transforms back along y, and stores the totals.
//
// Besides what summand.hpp lists, the Sum has its `Float`, and `along_x` and `along_y`, which are TileAxis.
#pragma once

#include "kernels/automata/fourier.hpp"
#include "kernels/automata/summand.hpp"

namespace biota::kernels {

/// Tile t holds the `length` cells from t x `kept` - `lead`, and gives the sums of the `kept` cells from t x `kept`.
/// Along x all three are multiples of `tile_unit`, and along y the length is.
struct TileAxis {
  i32 length;
  i32 lead;
  i32 kept;
};

constexpr i32 tile_unit = 16;
/// One line of doubles then fills the shared memory of a GPU's block.
constexpr i32 longest_tile = 3072;

/// How many columns, and how many rows, a GPU's block takes together. The first is for the sake of coalescing.
BIOTA_INLINE constexpr i32 lines_within(i32 bytes, i32 line_bytes) {
  i32 lines = tile_unit;
  while (lines > 1 && lines * line_bytes > bytes) lines /= 2;
  return lines;
}
BIOTA_INLINE constexpr i32 columns_in_block(i32 length_y, i32 float_bytes) {
  return lines_within(32 << 10, 2 * float_bytes * length_y);
}
BIOTA_INLINE constexpr i32 rows_in_block(i32 length_x, i32 float_bytes) {
  return lines_within(16 << 10, 2 * float_bytes * length_x);
}

/// Of complex numbers in the work buffer. The spare rows keep a CPU's groups of columns out of each other's cache sets.
BIOTA_INLINE constexpr i64 pair_size(TileAxis x, TileAxis y) { return i64(x.length) * (y.length + tile_unit); }

struct ConvolutionParams {
  Geometry grid;
  u8* cells;
  /// Stored rows, from row `first_source_row` of the whole grid. Under MPI they are a copy.
  const u8* source;
  i64 first_source_row;
  void* work;
  /// The roots of unity for x and for y, and then the spectrum. That is in groups of as many rows as a CPU's vector
  /// holds, or of one for a GPU. For each column, a group has its real parts and then its imaginary ones.
  const void* tables;
  /// Pairs are numbered along each row of tiles, from the bottom of the whole grid.
  i64 first_pair;
};

/// One pair of a launch.
template <class Rule, class Sum>
struct TilePair {
  using Float = typename Sum::Float;
  static constexpr i32 length_x = Sum::along_x.length;
  static constexpr i32 length_y = Sum::along_y.length;
  static constexpr i32 lead_x = Sum::along_x.lead;
  static constexpr i32 lead_y = Sum::along_y.lead;
  static constexpr i32 kept_x = Sum::along_x.kept;
  static constexpr i32 kept_y = Sum::along_y.kept;
  static constexpr i64 size = pair_size(Sum::along_x, Sum::along_y);

  const ConvolutionParams& params;
  Complex<Float>* work;
  /// The first cell that the left tile keeps, in the whole grid.
  i64 x;
  i64 y;

  BIOTA_INLINE TilePair(const ConvolutionParams& given, u64 in_batch)
      : params(given), work(static_cast<Complex<Float>*>(given.work) + in_batch * size) {
    const i64 pairs_in_row = ceil_divide(params.grid.width, 2 * kept_x);
    const i64 pair = params.first_pair + i64(in_batch);
    x = pair % pairs_in_row * 2 * kept_x;
    y = pair / pairs_in_row * kept_y;
  }

  BIOTA_INLINE const Complex<Float>* roots_x() const { return static_cast<const Complex<Float>*>(params.tables); }
  BIOTA_INLINE const Complex<Float>* roots_y() const { return roots_x() + length_x; }
  BIOTA_INLINE const Complex<Float>* spectrum() const { return roots_y() + length_y; }

  /// If the left tile reaches the grid's end, the right one is zeros.
  BIOTA_INLINE bool has_right_tile() const { return x + kept_x < params.grid.width; }

  /// Null past the rim.
  BIOTA_INLINE const u8* source_row(i32 row) const {
    const Geometry& grid = params.grid;
    const i64 in_whole = y - lead_y + row;
    if (!row_exists<Rule, Sum>(grid, in_whole)) return nullptr;
    const i64 place = in_whole - params.first_source_row;
    return params.source + (Rule::cyclic_y ? wrap(place, grid.whole_height) : place) * grid.row_bytes;
  }

  /// The grid's column for one of the left tile's. The right tile's come `kept_x` later.
  BIOTA_INLINE i64 source_column(i32 column) const {
    return Rule::cyclic_x ? wrap(x - lead_x + column, params.grid.width) : x - lead_x + column;
  }

  BIOTA_INLINE Float summand(const u8* row, i64 column) const {
    if (row == nullptr || !column_exists<Rule, Sum>(params.grid, column)) return Float(Sum::past_rim());
    return Float(Sum::summand(SummedCell{params.grid, row, column}, Maths{}));
  }

  /// Where the totals of a kept row start, or null if this rank does not have it.
  BIOTA_INLINE auto* totals(i32 kept_row) const {
    const i64 own = y + kept_row - params.grid.first_row;
    return u64(own) < u64(params.grid.height) ? Sum::Total::in(grid_row(params.grid, params.cells, x, own)) : nullptr;
  }

  /// A sum of ints is within a half of its true value, whose low 32 bits are wanted.
  static BIOTA_INLINE auto total_of(Float sum) {
    if constexpr (Sum::is_whole) {
      return i32(bits_of(sum + integer_magic));
    } else {
      return sum;
    }
  }
};

}  // namespace biota::kernels
