// The three launches of convolution.hpp on the CPU. An index takes as many lines as a vector has lanes.
//
// The work buffer holds one such group of columns after another. `filter_rows` transposes squares of it, so that its
// lanes are rows.
#pragma once

#include "kernels/automata/convolution.hpp"
#include "kernels/vectors.hpp"

namespace biota::kernels {

using SingleVector [[gnu::vector_size(BIOTA_VECTOR_BITS / 8)]] = f32;
using DoubleVector [[gnu::vector_size(BIOTA_VECTOR_BITS / 8)]] = f64;
SingleVector vector_of(f32);
DoubleVector vector_of(f64);

template <class Float>
struct FloatLanes {
  using Vector = decltype(vector_of(Float{}));
  static constexpr i32 count = BIOTA_VECTOR_BITS / 8 / sizeof(Float);

  /// Interleaves the lower halves of two vectors, or the upper ones.
  template <i32 half, i32... lanes>
  static BIOTA_INLINE Vector zipped(Vector a, Vector b) {
    if constexpr (sizeof...(lanes) == count) {
      return shuffled<(half * count / 2 + lanes / 2 + lanes % 2 * count)...>(a, b);
    } else {
      return zipped<half, lanes..., sizeof...(lanes)>(a, b);
    }
  }

  /// Of one part, real or imaginary, of `count` complex vectors.
  static BIOTA_INLINE void transpose(const Vector* from, Vector* to) {
    Vector rows[count];
    BIOTA_UNROLL
    for (i32 i = 0; i < count; ++i) rows[i] = from[2 * i];
    BIOTA_UNROLL
    for (i32 round = 1; round < count; round *= 2) {
      Vector next[count];
      BIOTA_UNROLL
      for (i32 i = 0; i < count / 2; ++i) {
        next[2 * i] = zipped<0>(rows[i], rows[i + count / 2]);
        next[2 * i + 1] = zipped<1>(rows[i], rows[i + count / 2]);
      }
      BIOTA_UNROLL
      for (i32 i = 0; i < count; ++i) rows[i] = next[i];
    }
    BIOTA_UNROLL
    for (i32 i = 0; i < count; ++i) to[2 * i] = rows[i];
  }

  static BIOTA_BULKY void transpose(const Complex<Vector>* from, Complex<Vector>* to) {
    transpose(&from->re, &to->re);
    transpose(&from->im, &to->im);
  }
};

template <class Rule, class Sum>
struct VectorPair : TilePair<Rule, Sum> {
  using Pair = TilePair<Rule, Sum>;
  using Float = typename Sum::Float;
  using Lanes = FloatLanes<Float>;
  using Vector = typename Lanes::Vector;
  using Pair::Pair;

  /// How far ahead a walk up the grid asks for its rows, which are too far apart for the processor to foresee.
  static constexpr i32 rows_ahead = 16;

  BIOTA_INLINE Complex<Vector>* group_at(i32 column) const {
    return reinterpret_cast<Complex<Vector>*>(this->work + column * (Pair::size / Pair::length_x));
  }

  /// Fills one part of a group, from the tile's column `first`.
  BIOTA_INLINE void load(i32 first, Vector* part) const {
    const Geometry grid = this->params.grid;
    i64 columns[Lanes::count];
    for (i32 i = 0; i < Lanes::count; ++i) columns[i] = this->source_column(first + i);
    const i64 start = columns[0];
    const i64 last = columns[Lanes::count - 1];
    const bool is_one_run = last == start + Lanes::count - 1 && column_exists<Rule, Sum>(grid, start) &&
                            column_exists<Rule, Sum>(grid, last);
    for (i32 y = 0; y < Pair::length_y; ++y) {
      const u8* row = this->source_row(y);
      Float values[Lanes::count];
      if (is_one_run && row != nullptr) {
        Sum::summand(PrefetchedCell{grid, row + rows_ahead * grid.row_bytes, start}, Maths{});
        for (i32 i = 0; i < Lanes::count; ++i)
          values[i] = Float(Sum::summand(SummedCell{grid, row, start + i}, Maths{}));
      } else {
        for (i32 i = 0; i < Lanes::count; ++i) values[i] = this->summand(row, columns[i]);
      }
      __builtin_memcpy(part + 2 * y, values, sizeof values);
    }
  }

  /// The other way, at the kept column `first`. A stored row has room for a whole vector past the grid's end.
  BIOTA_INLINE void store(i32 first, const Vector* part) const {
    if (this->x + first >= this->params.grid.width) return;
    const i64 ahead = rows_ahead * this->params.grid.row_bytes;
    for (i32 y = 0; y < Pair::kept_y; ++y) {
      auto* totals = this->totals(y);
      if (totals == nullptr) continue;
      prefetch_near(reinterpret_cast<const u8*>(totals + first) + ahead);
      const Vector sums = part[2 * (Pair::lead_y + y)];
      for (i32 i = 0; i < Lanes::count; ++i) totals[first + i] = Pair::total_of(sums[i]);
    }
  }

  /// Asks for the memory that a summand would read.
  struct PrefetchedCell : SummedCell {
    template <class Field>
    BIOTA_INLINE typename Field::Value read(Field /*field*/, i32 /*dx*/, i32 /*dy*/) const {
      prefetch_near(row + Field::byte_of(grid, x));
      return {};
    }
  };
};

template <class Rule, class Sum>
BIOTA_INLINE void transform_columns(const ConvolutionParams& params, u64 index) {
  using Pair = VectorPair<Rule, Sum>;
  constexpr i32 groups = Pair::length_x / Pair::Lanes::count;
  const Pair pair(params, index / groups);
  const i32 column = i32(index % groups) * Pair::Lanes::count;
  auto* group = pair.group_at(column);
  pair.load(column, &group->re);
  if (pair.has_right_tile()) {
    pair.load(column + Pair::kept_x, &group->im);
  } else {
    for (i32 y = 0; y < Pair::length_y; ++y) group[y].im = typename Pair::Vector{};
  }
  transform_line<Decimation::in_frequency>(group, Pair::length_y, pair.roots_y());
}

template <class Rule, class Sum>
BIOTA_INLINE void filter_rows(const ConvolutionParams& params, u64 index) {
  using Pair = VectorPair<Rule, Sum>;
  using Lanes = typename Pair::Lanes;
  using Values = Complex<typename Pair::Vector>;
  constexpr i32 groups = Pair::length_y / Lanes::count;
  const Pair pair(params, index / groups);
  const i32 row = i32(index % groups) * Lanes::count;
  Values line[Pair::length_x];
  for (i32 x = 0; x < Pair::length_x; x += Lanes::count) Lanes::transpose(pair.group_at(x) + row, line + x);
  transform_line<Decimation::in_frequency>(line, Pair::length_x, pair.roots_x());
  const auto* spectrum = reinterpret_cast<const Values*>(pair.spectrum() + row * Pair::length_x);
  for (i32 x = 0; x < Pair::length_x; ++x) line[x] = (line[x] * spectrum[x]).exchanged();
  transform_line<Decimation::in_time>(line, Pair::length_x, pair.roots_x());
  for (i32 x = Pair::lead_x; x < Pair::lead_x + Pair::kept_x; x += Lanes::count)
    Lanes::transpose(line + x, pair.group_at(x) + row);
}

template <class Rule, class Sum>
BIOTA_INLINE void restore_columns(const ConvolutionParams& params, u64 index) {
  using Pair = VectorPair<Rule, Sum>;
  constexpr i32 groups = Pair::kept_x / Pair::Lanes::count;
  const Pair pair(params, index / groups);
  const i32 column = i32(index % groups) * Pair::Lanes::count;
  auto* group = pair.group_at(Pair::lead_x + column);
  transform_line<Decimation::in_time>(group, Pair::length_y, pair.roots_y());
  pair.store(column, &group->im);
  pair.store(column + Pair::kept_x, &group->re);
}

}  // namespace biota::kernels
