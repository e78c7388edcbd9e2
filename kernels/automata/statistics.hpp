// The sum of a field over the grid.
#pragma once

#include "kernels/automata/geometry.hpp"
#include "kernels/ordered_sum.hpp"

namespace biota::kernels {

template <class Value>
struct SumOf {
  using Type = i64;
};
template <>
struct SumOf<f64> {
  using Type = f64;
};

/// The base of a field that is summed one cell at a time.
template <class Field, class Value>
struct CellByCell {
  using Sum = typename SumOf<Value>::Type;
  static BIOTA_INLINE Sum item(const Geometry& grid, const u8* row, i64 x) { return Field::load(grid, row, x); }
};

template <class Field>
BIOTA_INLINE void sum_field(const SumFieldParams& params, u64 index) {
  const i64 segment = i64(index / team_size);
  const i64 segments_per_row = ceil_divide(params.items, sum_segment_size);
  const u8* row = params.cells + params.grid.row_offset(segment / segments_per_row);
  const i64 first = segment % segments_per_row * sum_segment_size;
  const auto item = [&](i32 i) { return Field::item(params.grid, row, first + i); };
  sum_segment(index, i32(min(sum_segment_size, params.items - first)), item,
              static_cast<typename Field::Sum*>(params.segment_sums) + segment);
}

}  // namespace biota::kernels
