#include "host/automata/row_format.hpp"

#include <algorithm>

namespace biota::host::automata {

RowFormat::RowFormat(const Shape& shape) : x_(shape.x), offsets_{0} {
  for (const dsl::cell::Field& field : shape.fields) {
    types_.push_back(field.type);
    offsets_.push_back(offsets_.back() + field_bytes(field.type, x_.with_rim()));
  }
}

i64 RowFormat::field_bytes(Type type, i64 columns) {
  const i64 bits = type == Type::boolean ? 1 : type == Type::integer ? 32 : 64;
  return kernels::ceil_divide(columns * bits, 64) * 8;
}

Value RowFormat::value(std::span<const u8> row, int field, i64 x) const {
  const std::span<const u8> bytes = field_in(row, field);
  const i64 column = x + x_.rim;
  if (types_[field] == Type::boolean) return Value::of((bytes[column / 8] >> column % 8 & 1) != 0);
  if (types_[field] == Type::integer) return Value::of(as_values<const i32>(bytes)[column]);
  return Value::of(as_values<const f64>(bytes)[column]);
}

void RowFormat::set(std::span<u8> row, int field, i64 x, Value value) const {
  const std::span<u8> bytes = field_in(row, field);
  const i64 column = x + x_.rim;
  if (types_[field] == Type::boolean) {
    bytes[column / 8] = (bytes[column / 8] & ~(1U << column % 8)) | value.bits << column % 8;
  } else if (types_[field] == Type::integer) {
    as_values<i32>(bytes)[column] = value.as_int();
  } else {
    as_values<f64>(bytes)[column] = value.as_float();
  }
}

void RowFormat::copy_columns(std::span<u8> row, i64 x, const RowFormat& from_format, std::span<const u8> from,
                             i64 from_x, i64 count) const {
  for (int field = 0; field < static_cast<int>(types_.size()); ++field) {
    if (types_[field] != Type::boolean) {
      const i64 size = types_[field] == Type::integer ? 4 : 8;
      std::ranges::copy(from_format.field_in(from, field).subspan((from_x + from_format.x_.rim) * size, count * size),
                        field_in(row, field).subspan((x + x_.rim) * size).begin());
      continue;
    }
    const std::span<const u64> source = as_values<const u64>(from_format.field_in(from, field));
    const std::span<u64> target = as_values<u64>(field_in(row, field));
    for (i64 read = from_x + from_format.x_.rim, write = x + x_.rim, left = count; left > 0;) {
      const i64 length = std::min({left, 64 - read % 64, 64 - write % 64});
      const u64 mask = ~u64{0} >> (64 - length);
      u64& word = target[write / 64];
      word = (word & ~(mask << write % 64)) | (source[read / 64] >> read % 64 & mask) << write % 64;
      read += length;
      write += length;
      left -= length;
    }
  }
}

void RowFormat::normalise(std::span<u8> row) const {
  const i64 columns = x_.with_rim();
  for (int field = 0; field < static_cast<int>(types_.size()); ++field) {
    const std::span<u8> bytes = field_in(row, field);
    if (types_[field] == Type::real) {
      for (f64& number : as_values<f64>(bytes)) number = Value::of(number).as_float();
      continue;
    }
    const i64 used_bits = types_[field] == Type::boolean ? columns : 32 * columns;
    if (used_bits % 8 != 0) bytes[used_bits / 8] &= (1U << used_bits % 8) - 1;
    std::fill(bytes.begin() + kernels::ceil_divide(used_bits, 8), bytes.end(), 0);
  }
}

}  // namespace biota::host::automata
