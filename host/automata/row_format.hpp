// A row of cells in the one form that hashes, checkpoints and dumps see, whatever the back end stores.
#pragma once

#include <span>

#include "dsl/cell/shape.hpp"

namespace biota::host::automata {

using dsl::cell::Shape;
using dsl::cell::Type;
using dsl::cell::Value;

/// Each field in turn, for every column from the left of the rim: booleans as bits, lowest first, ints as 32 bits
/// and floats as 64 with one NaN. Each field is padded with zeros to a multiple of eight bytes.
class RowFormat {
 public:
  explicit RowFormat(const Shape& shape);

  static i64 field_bytes(Type type, i64 columns);

  i64 bytes() const { return offsets_.back(); }

  template <class Byte>
  std::span<Byte> field_in(std::span<Byte> row, int field) const {
    return row.subspan(offsets_[field], offsets_[field + 1] - offsets_[field]);
  }

  /// `x` counts from the grid's own first column.
  Value value(std::span<const u8> row, int field, i64 x) const;

  void set(std::span<u8> row, int field, i64 x, Value value) const;

  /// `count` cells of a row in another format with the same fields, from its column `from_x` to this one's `x`.
  void copy_columns(std::span<u8> row, i64 x, const RowFormat& from_format, std::span<const u8> from, i64 from_x,
                    i64 count) const;

  /// Clears the padding and makes every NaN the one NaN.
  void normalise(std::span<u8> row) const;

 private:
  dsl::cell::Axis x_;
  std::vector<Type> types_;
  std::vector<i64> offsets_;
};

/// Values of a type that are stored from a suitably aligned byte.
template <class T, class Byte>
std::span<T> as_values(std::span<Byte> bytes) {
  return {reinterpret_cast<T*>(bytes.data()), bytes.size() / sizeof(T)};
}

}  // namespace biota::host::automata
