// The three launches of convolution.hpp on a GPU. A block takes a few lines into shared memory, and its threads share
// the butterflies of each split. The work buffer holds one row after another.
#pragma once

#include "kernels/automata/arrays_cuda.hpp"
#include "kernels/automata/convolution.hpp"

namespace biota::kernels {

/// `lines` lines of `length` values. Columns are interleaved, and rows are not, as each are in the work buffer.
template <class Float, i32 length, i32 lines, bool are_columns>
struct BlockLines {
  static constexpr i32 size = length * lines;

  Complex<Float>* values;
  i32 thread;

  /// Calls `visit(i)` for every i below `count`, among the block's threads.
  template <class Visit>
  BIOTA_INLINE void for_each(i32 count, const Visit& visit) const {
    BIOTA_NO_UNROLL
    for (i32 i = thread; i < count; i += array_tile_threads) visit(u32(i));
    block_barrier();
  }

  template <Decimation decimation, i32 span = length>
  BIOTA_INLINE void transform(const Complex<Float>* roots) const {
    constexpr i32 radix = radix_of(span);
    constexpr i32 part = span / radix;
    constexpr i32 step = are_columns ? lines : 1;
    if constexpr (decimation == Decimation::in_time && part > 1) transform<decimation, part>(roots);
    for_each(size / radix, [&](u32 i) {
      const u32 j = i / step % part;
      const u32 first = (i / step / part * span + j) * step + i % step;
      butterfly<decimation, radix, part == 1>(values + first, part * step, roots, j * (length / span));
    });
    if constexpr (decimation == Decimation::in_frequency && part > 1) transform<decimation, part>(roots);
  }
};

template <class Float, i32 count>
BIOTA_INLINE Complex<Float>* shared_values() {
  BIOTA_SHARED Complex<Float> values[count];
  return values;
}

/// A block's group of columns, of the `columns` that a launch takes from each pair. A thread stays in one.
template <class Pair, i32 columns>
struct BlockColumns {
  using Float = typename Pair::Float;
  static constexpr i32 lines = columns_in_block(Pair::length_y, sizeof(Float));

  BlockLines<Float, Pair::length_y, lines, true> block;
  Pair pair;
  i32 column;

  BIOTA_INLINE BlockColumns(const ConvolutionParams& params, u64 index)
      : block{shared_values<Float, Pair::length_y * lines>(), i32(index % array_tile_threads)},
        pair(params, index / array_tile_threads / (columns / lines)),
        column(i32(index / array_tile_threads % (columns / lines)) * lines + block.thread % lines) {}

  /// Where value i of the block is in the work buffer, if the launch starts at column `first`.
  BIOTA_INLINE Complex<Float>& in_work(u32 i, i32 first) const {
    return pair.work[i / lines * Pair::length_x + first + column];
  }
};

template <class Rule, class Sum>
BIOTA_INLINE void transform_columns(const ConvolutionParams& params, u64 index) {
  using Pair = TilePair<Rule, Sum>;
  const BlockColumns<Pair, Pair::length_x> own(params, index);
  const Pair& pair = own.pair;
  const i64 left = pair.source_column(own.column);
  const i64 right = pair.source_column(own.column + Pair::kept_x);
  own.block.for_each(own.block.size, [&](u32 i) {
    const u8* row = pair.source_row(i32(i / own.lines));
    own.block.values[i] = {pair.summand(row, left), pair.has_right_tile() ? pair.summand(row, right) : 0};
  });
  own.block.template transform<Decimation::in_frequency>(pair.roots_y());
  own.block.for_each(own.block.size, [&](u32 i) { own.in_work(i, 0) = own.block.values[i]; });
}

template <class Rule, class Sum>
BIOTA_INLINE void filter_rows(const ConvolutionParams& params, u64 index) {
  using Pair = TilePair<Rule, Sum>;
  using Float = typename Pair::Float;
  constexpr i32 lines = rows_in_block(Pair::length_x, sizeof(Float));
  constexpr i32 groups = Pair::length_y / lines;
  Complex<Float>* values = shared_values<Float, Pair::length_x * lines>();
  const BlockLines<Float, Pair::length_x, lines, false> block{values, i32(index % array_tile_threads)};
  const Pair pair(params, index / array_tile_threads / groups);
  const u32 first = u32(index / array_tile_threads % groups) * block.size;
  block.for_each(block.size, [&](u32 i) { values[i] = pair.work[first + i]; });
  block.template transform<Decimation::in_frequency>(pair.roots_x());
  block.for_each(block.size, [&](u32 i) { values[i] = (values[i] * pair.spectrum()[first + i]).exchanged(); });
  block.template transform<Decimation::in_time>(pair.roots_x());
  block.for_each(block.size, [&](u32 i) { pair.work[first + i] = values[i]; });
}

template <class Rule, class Sum>
BIOTA_INLINE void restore_columns(const ConvolutionParams& params, u64 index) {
  using Pair = TilePair<Rule, Sum>;
  const BlockColumns<Pair, Pair::kept_x> own(params, index);
  own.block.for_each(own.block.size, [&](u32 i) { own.block.values[i] = own.in_work(i, Pair::lead_x); });
  own.block.template transform<Decimation::in_time>(own.pair.roots_y());
  const i64 columns_left = params.grid.width - own.pair.x - own.column;
  own.block.for_each(Pair::kept_y * own.lines, [&](u32 i) {
    auto* totals = own.pair.totals(i32(i / own.lines));
    const auto sums = own.block.values[Pair::lead_y * own.lines + i].exchanged();
    if (totals != nullptr && columns_left > 0) totals[own.column] = Pair::total_of(sums.re);
    if (totals != nullptr && columns_left > Pair::kept_x) totals[own.column + Pair::kept_x] = Pair::total_of(sums.im);
  });
}

}  // namespace biota::kernels
