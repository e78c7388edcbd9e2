// What the CPU and CUDA kernels for arrays have in common.
//
// An array Rule is generated from the cell IR. Its `update(cell, maths)` is straight-line code for one cell, which
// reaches memory only through `cell.read` and `cell.write`. The cell is also a DrawingCell.
#pragma once

#include "kernels/automata/non_finite.hpp"
#include "kernels/automata/tile.hpp"
#include "kernels/maths.hpp"

namespace biota::kernels {

/// One row of every field, in the grid or in a tile's own memory, seen from some column.
template <class Byte>
struct ArrayRow {
  Byte* start;
  i64 columns;
  i64 origin;
};

template <class Byte>
BIOTA_INLINE ArrayRow<Byte> grid_row(const Geometry& grid, Byte* cells, i64 x, i64 y) {
  return {cells + grid.row_offset(y), grid.columns, grid.margin_x + x};
}

/// `first_byte` is the size of the fields stored before this one.
template <class ValueType, class Stored, i32 first_byte>
struct ArrayField {
  using Value = ValueType;

  static BIOTA_INLINE const Stored* in(ArrayRow<const u8> row) {
    return reinterpret_cast<const Stored*>(row.start + first_byte * row.columns) + row.origin;
  }
  static BIOTA_INLINE Stored* in(ArrayRow<u8> row) {
    return reinterpret_cast<Stored*>(row.start + first_byte * row.columns) + row.origin;
  }
  static BIOTA_INLINE Value load(const Geometry& grid, const u8* row, i64 x) {
    return Value(in(ArrayRow<const u8>{row, grid.columns, grid.margin_x})[x]);
  }
  /// The byte of a row at which column `x` is stored.
  static BIOTA_INLINE i64 byte_of(const Geometry& grid, i64 x) {
    return first_byte * grid.columns + (grid.margin_x + x) * i64(sizeof(Stored));
  }
};

BIOTA_INLINE u64 canonical_bits(i32 value) { return u32(value); }
BIOTA_INLINE u64 canonical_bits(bool value) { return value ? 1 : 0; }
BIOTA_INLINE u64 canonical_bits(f64 value) { return bits_of(is_nan(value) ? not_a_number() : value); }

template <class... Fields>
struct FieldList {
  /// Copies the cells `begin` to `end` - 1.
  static BIOTA_INLINE void copy(ArrayRow<const u8> from, ArrayRow<u8> to, i64 begin, i64 end) {
    (copy_field<Fields>(from, to, begin, end), ...);
  }

  /// Notes the fields in which one of those cells turns to NaN or infinity.
  static BIOTA_INLINE void watch(ArrayRow<const u8> from, ArrayRow<u8> to, i64 begin, i64 end, u64* record, u64 step) {
    i32 field = 0;
    ((turns<Fields>(from, to, begin, end) ? note_non_finite(record, {step, field}) : void(), ++field), ...);
  }

  static BIOTA_INLINE bool any_turns(ArrayRow<const u8> from, ArrayRow<u8> to, i64 begin, i64 end) {
    return (false || ... || turns<Fields>(from, to, begin, end));
  }
  /// Among the first `count` cells.
  static BIOTA_INLINE bool any_non_finite(ArrayRow<u8> row, i64 count) {
    return (false || ... || holds_non_finite<Fields>(row, count));
  }

  // The members from here to `first_marked` mean what they do in PlaneCells. Each field counts as one line.
  static constexpr i32 lines = sizeof...(Fields);
  static constexpr i64 group = 1;

  static BIOTA_INLINE void copy_cell(const Geometry& grid, const u8* from_row, i64 from_x, u8* row, i64 x) {
    const ArrayRow<const u8> from{from_row, grid.columns, grid.margin_x};
    const ArrayRow<u8> to{row, grid.columns, grid.margin_x};
    ((Fields::in(to)[x] = from_row == nullptr ? 0 : Fields::in(from)[from_x]), ...);
  }

  static BIOTA_INLINE WordSpan span(const Geometry& grid, i32 line, i64 x0, i64 x1) {
    WordSpan found{};
    ((found = line-- == 0 ? WordSpan{Fields::byte_of(grid, x0) >> 2, (Fields::byte_of(grid, x1) + 3) >> 2} : found),
     ...);
    return found;
  }

  static BIOTA_INLINE i32 count_marked(const Geometry& grid, const u8* row, i64 x) {
    return is_blank(grid, row, x) ? 0 : 1;
  }

  template <class Digest>
  static BIOTA_INLINE void digest(const Geometry& grid, const u8* row, i64 column, i64 x, i64 y, Digest& sum) {
    u64 place = u64(x) * lines;
    (sum.add(canonical_bits(Fields::load(grid, row, column)), place++, y), ...);
  }

  static BIOTA_INLINE bool is_blank(const Geometry& grid, const u8* row, i64 x) {
    return (true & ... & (Fields::load(grid, row, x) == 0));
  }

  static BIOTA_INLINE i64 first_marked(const Geometry& grid, const u8* row, i64 x0, i64 x1) {
    for (i64 x = x0; x < x1; ++x) {
      if (!is_blank(grid, row, x)) return x;
    }
    return -1;
  }

  /// Asks a CPU to fetch the first `count` cells.
  static BIOTA_INLINE void prefetch(ArrayRow<const u8> row, i64 count) {
    (prefetch_values(Fields::in(row), count), ...);
  }

 private:
  template <class Stored>
  static BIOTA_INLINE void prefetch_values(const Stored* values, i64 count) {
    for (i64 i = 0; i < count; i += cache_line_bytes / sizeof(Stored)) prefetch_line(values + i);
  }

  template <class Field>
  static BIOTA_INLINE bool holds_non_finite(ArrayRow<u8> row, i64 count) {
    using Value = typename Field::Value;
    decltype(non_finite_bits(Value{})) bits = 0;
    for (i64 i = 0; i < count; ++i) bits |= non_finite_bits(Value(Field::in(row)[i]));
    return bits != 0;
  }

  template <class Field>
  static BIOTA_INLINE bool turns(ArrayRow<const u8> from, ArrayRow<u8> to, i64 begin, i64 end) {
    using Value = typename Field::Value;
    u32 found = 0;
    for (i64 i = begin; i < end; ++i)
      found |= turns_non_finite(Value(Field::in(from)[i]), Value(Field::in(to)[i])) ? 1 : 0;
    return found != 0;
  }

  template <class Field>
  static BIOTA_INLINE void copy_field(ArrayRow<const u8> from, ArrayRow<u8> to, i64 begin, i64 end) {
    for (i64 i = begin; i < end; ++i) Field::in(to)[i] = Field::in(from)[i];
  }
};

/// Renews the margin columns of stored row `index` on a cyclic x axis. It works outward, so that on a narrow grid
/// it copies cells that it has just renewed.
template <class Rule>
BIOTA_INLINE void wrap_columns_of_arrays(const WrapParams& params, u64 index) {
  const Geometry& grid = params.grid;
  if (params.was_skipped(index)) return;
  const i64 y = i64(index) - grid.margin_y;
  const u8* source = params.cells;
  const i64 needed = Rule::wrapped_columns;
  for (i64 done = 0; done < needed; done += grid.width) {
    const i64 next = min(done + grid.width, needed);
    Rule::Fields::copy(grid_row(grid, source, grid.width, y), grid_row(grid, params.cells, 0, y), -next, -done);
    Rule::Fields::copy(grid_row(grid, source, 0, y), grid_row(grid, params.cells, grid.width, y), done, next);
  }
}

}  // namespace biota::kernels
