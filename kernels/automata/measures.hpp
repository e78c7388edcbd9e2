// A measure over the grid, without its rim. Each team of threads (see warp.hpp) reduces one segment of one row.
//
// A Measure is generated. It has `value(cell, maths)`, or if it has become gates, the members that words.hpp describes,
// whose results are the bits of its value.
#pragma once

#include "kernels/automata/extremes.hpp"
#include "kernels/automata/words.hpp"
#include "kernels/ordered_sum.hpp"

namespace biota::kernels {

struct Segment {
  i64 number;
  i64 y;
  i64 first;
  i32 count;

  BIOTA_INLINE Segment(const MeasureParams& params, u64 index) : number(i64(index / team_size)) {
    const i64 segments_per_row = ceil_divide(params.items, sum_segment_size);
    y = number / segments_per_row;
    first = number % segments_per_row * sum_segment_size;
    count = i32(min(sum_segment_size, params.items - first));
  }

  /// Gives the sum of `item(0)` to `item(count - 1)`, or the highest of them, as its result.
  template <class Measure, class Item>
  BIOTA_INLINE void reduce(const MeasureParams& params, u64 index, const Item& item) const {
    auto* result = static_cast<decltype(item(0))*>(params.results) + number;
    if constexpr (Measure::is_extreme) {
      i64 highest = ~highest_key;
      for (i32 i = i32(index % team_size); i < count; i += team_size) highest = max(highest, item(i));
      highest = fold_team(highest, [](i64 a, i64 b) { return max(a, b); });
      if (index % team_size == 0) *result = highest;
    } else {
      sum_segment(index, count, item, result);
    }
  }
};

struct MeasuredCell : BareCell {
  const Geometry& grid;
  const u8* row;
  /// The same as `x`, in a type that lets a compiler see that the loads are adjacent.
  i64 column;

  template <class Field>
  BIOTA_INLINE auto read(Field /*field*/, i32 dx, i32 dy) const {
    return Field::load(grid, row + dy * grid.row_bytes, column + dx);
  }
};

template <class Measure>
BIOTA_INLINE void measure_cells(const MeasureParams& params, u64 index) {
  const Geometry& grid = params.grid;
  const Segment segment(params, index);
  const u8* row = params.cells + grid.row_offset(segment.y);
  segment.reduce<Measure>(params, index, [&](i32 i) {
    const i64 x = segment.first + i;
    const Coordinates place{i32(x), i32(segment.y + grid.first_row), generation_number(params.step)};
    const auto value = Measure::value(MeasuredCell{{place, params.numbers}, grid, row, x}, Maths{});
    if constexpr (Measure::is_extreme) {
      return extreme_key(value, Measure::seeks_least);
    } else {
      return value + i64(0);
    }
  });
}

/// The next round, in which `cells` is a list of the results of the last.
template <class Measure>
BIOTA_INLINE void fold_results(const MeasureParams& params, u64 index) {
  const Segment segment(params, index);
  const auto* results = reinterpret_cast<const typename Measure::Result*>(params.cells);
  segment.reduce<Measure>(params, index, [&](i32 i) { return results[segment.first + i]; });
}

/// The sum of the values of some cells, from the planes of their bits.
template <class Measure>
BIOTA_INLINE i64 sum_of_planes(const Word* planes, Word cells) {
  i64 sum = 0;
  BIOTA_UNROLL
  for (i32 bit = 0; bit < Measure::results; ++bit) {
    const bool is_sign = Measure::is_signed && bit == Measure::results - 1;
    sum += (is_sign ? -1 : 1) * (i64(1) << bit) * count_bits(planes[bit] & cells);
  }
  return sum;
}

/// Their highest key. From the top bit down, it keeps the cells that have the better bit, if any has.
template <class Measure>
BIOTA_INLINE i64 best_of_planes(const Word* planes, Word cells) {
  if (!any_bit(cells)) return ~highest_key;
  u32 value = 0;
  BIOTA_UNROLL
  for (i32 bit = Measure::results - 1; bit >= 0; --bit) {
    const bool is_sign = Measure::is_signed && bit == Measure::results - 1;
    const bool wants_one = is_sign == Measure::seeks_least;
    const Word better = cells & (wants_one ? planes[bit] : ~planes[bit]);
    const bool found = any_bit(better);
    cells = found ? better : cells;
    value |= found == wants_one ? (is_sign ? ~0U : 1U) << bit : 0;
  }
  return extreme_key(i32(value), Measure::seeks_least);
}

template <class Measure>
BIOTA_INLINE void measure_words(const MeasureParams& params, u64 index) {
  const Geometry& grid = params.grid;
  const Segment segment(params, index);
  const RowPlanes<Measure> row(grid, segment.y, segment.y, params.step, params.numbers);
  segment.reduce<Measure>(params, index, [&](i32 i) {
    const ColumnPlanes<Measure> column(grid, (segment.first + i) * word_lanes, params.numbers);
    Word planes[Measure::phases][Measure::results];
    Measure::compute(WordCells<Measure>(grid, params.cells, column, row),
                     [&](i32 bit, i32 phase, Word word) { planes[phase][bit] = word; });
    i64 total = Measure::is_extreme ? ~highest_key : 0;
    BIOTA_UNROLL
    for (i32 phase = 0; phase < Measure::phases; ++phase) {
      total = Measure::is_extreme ? max(total, best_of_planes<Measure>(planes[phase], column.inside[phase]))
                                  : total + sum_of_planes<Measure>(planes[phase], column.inside[phase]);
    }
    return total;
  });
}

}  // namespace biota::kernels
