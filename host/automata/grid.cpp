#include "host/automata/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

namespace biota::host::automata {
namespace {

using dsl::cell::Axis;

bool is_narrow(i32 value) { return value >= -128 && value <= 127; }

i64 stored_row_bytes(Type type, i64 columns) {
  return type == Type::integer ? columns : RowFormat::field_bytes(type, columns);
}

std::optional<i64> index_on(const Axis& axis, i64 at) {
  if (axis.cyclic) return kernels::wrap(at, axis.size);
  return at >= -axis.rim && at < axis.size + axis.rim ? std::optional(at + axis.rim) : std::nullopt;
}

}  // namespace

std::string describe_grid(const Shape& shape) {
  return shape.dimensions == 1 ? fmt::format("a line of {} cells", shape.x.size)
                               : fmt::format("a grid of {} x {} cells", shape.x.size, shape.y.size);
}

double Grid::least_bytes(const Shape& shape) {
  i64 row_bytes = 0;
  for (const dsl::cell::Field& field : shape.fields) row_bytes += stored_row_bytes(field.type, shape.x.with_rim());
  return static_cast<double>(row_bytes) * static_cast<double>(shape.y.with_rim());
}

Grid::Grid(const Shape& shape) : Grid(shape, 0, shape.y.size) {}

Grid::Grid(Shape shape, i64 first_row, i64 rows)
    : shape_(std::move(shape)), format_(shape_), held_{first_row, rows + 2 * shape_.y.rim} {
  system::require_memory(least_bytes(shape_) / static_cast<double>(std::max<i64>(shape_.y.with_rim(), 1)) *
                             static_cast<double>(held_.count),
                         describe_grid(shape_));
  for (const dsl::cell::Field& field : shape_.fields) {
    const i64 row_bytes = stored_row_bytes(field.type, shape_.x.with_rim());
    fields_.push_back(
        {memory_.emplace_back(row_bytes * (held_.count + 1)).data(), row_bytes, field.type == Type::integer});
    if (field.initial != Value{}) fill(static_cast<int>(fields_.size()) - 1);
  }
}

std::span<u8> Grid::stored_row(int field, i64 row) const {
  return {fields_[field].rows + held_.place_of(row) * fields_[field].row_bytes,
          static_cast<std::size_t>(fields_[field].row_bytes)};
}

void Grid::fill(int field) {
  for (i64 column = 0; column < shape_.x.with_rim(); ++column)
    store(field, column, held_.first, shape_.fields[field].initial);
  const std::span<const u8> first = stored_row(field, held_.first);
  for (i64 row = held_.first + 1; row < held_.first + held_.count; ++row)
    std::copy(first.begin(), first.end(), stored_row(field, row).begin());
}

void Grid::reset_to_defaults() {
  for (int field = 0; field < shape_.field_count(); ++field) fill(field);
}

void Grid::widen(int field) {
  const i64 row_bytes = RowFormat::field_bytes(Type::integer, shape_.x.with_rim());
  const i64 rows = held_.count + 1;
  system::require_memory(static_cast<double>(row_bytes * rows), describe_grid(shape_));
  system::Pages wide(row_bytes * rows);
  for (i64 row = 0; row < rows; ++row) {
    const std::span<const i8> narrow = as_values<const i8>(stored_row(field, held_.first + row));
    std::copy(narrow.begin(), narrow.end(), reinterpret_cast<i32*>(wide.data() + row * row_bytes));
  }
  fields_[field] = {wide.data(), row_bytes, false};
  memory_[field] = std::move(wide);
}

Value Grid::get(int field, i64 x, i64 y) const {
  const std::optional<i64> column = index_on(shape_.x, x);
  const std::optional<i64> row = index_on(shape_.y, y);
  if (!column || !row) return shape_.fields[field].initial;
  const std::span<u8> bytes = stored_row(field, *row);
  const Type type = shape_.fields[field].type;
  if (type == Type::boolean) return Value::of((bytes[*column / 8] >> *column % 8 & 1) != 0);
  if (type == Type::real) return Value::of(as_values<f64>(bytes)[*column]);
  return Value::of(fields_[field].narrow ? i32{as_values<i8>(bytes)[*column]} : as_values<i32>(bytes)[*column]);
}

bool Grid::set(int field, i64 x, i64 y, Value value) {
  const std::optional<i64> column = index_on(shape_.x, x);
  const std::optional<i64> row = index_on(shape_.y, y);
  if (column && row) store(field, *column, *row, value);
  return column && row;
}

void Grid::store(int field, i64 column, i64 row, Value value) {
  if (fields_[field].narrow && !is_narrow(value.as_int())) widen(field);
  const std::span<u8> bytes = stored_row(field, row);
  const Type type = shape_.fields[field].type;
  if (type == Type::boolean) {
    bytes[column / 8] = (bytes[column / 8] & ~(1U << column % 8)) | value.bits << column % 8;
  } else if (type == Type::real) {
    as_values<f64>(bytes)[column] = rounded(type, value, shape_.precision).as_float();
  } else if (fields_[field].narrow) {
    bytes[column] = static_cast<u8>(value.bits);
  } else {
    as_values<i32>(bytes)[column] = value.as_int();
  }
}

void Grid::read_row(i64 y, std::span<u8> row) const {
  for (int field = 0; field < shape_.field_count(); ++field) {
    const std::span<u8> from = stored_row(field, y + shape_.y.rim);
    const std::span<u8> to = format_.field_in(row, field);
    if (fields_[field].narrow) {
      std::copy_n(as_values<i8>(from).begin(), from.size(), as_values<i32>(to).begin());
    } else {
      std::copy(from.begin(), from.end(), to.begin());
    }
  }
  format_.normalise(row);
}

void Grid::write_row(i64 y, std::span<const u8> row) {
  for (int field = 0; field < shape_.field_count(); ++field) {
    const std::span<const u8> from = format_.field_in(row, field);
    if (fields_[field].narrow) {
      const std::span<const i32> values = as_values<const i32>(from).first(shape_.x.with_rim());
      if (std::all_of(values.begin(), values.end(), is_narrow)) {
        std::copy(values.begin(), values.end(), stored_row(field, y + shape_.y.rim).begin());
        continue;
      }
      widen(field);
    }
    const std::span<u8> to = stored_row(field, y + shape_.y.rim);
    std::copy(from.begin(), from.end(), to.begin());
    if (shape_.fields[field].type != Type::real || !shape_.is_single()) continue;
    for (f64& number : as_values<f64>(to)) number = static_cast<f32>(number);
  }
}

}  // namespace biota::host::automata
