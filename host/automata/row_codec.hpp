// Converts rows between RowFormat and a device's layout.
#pragma once

#include "dsl/cell/layout.hpp"
#include "host/automata/row_format.hpp"
#include "kernels/automata/encoding.hpp"

namespace biota::host::automata {

inline kernels::SourceKind source_kind(Type type, bool is_narrow) {
  using enum kernels::SourceKind;
  return type == Type::boolean ? bits : type == Type::real ? floats : is_narrow ? bytes : ints;
}

class RowCodec {
 public:
  RowCodec(const Shape& shape, dsl::cell::Layout layout, const kernels::Geometry& geometry);

  /// `stored` must be zero to begin with. Every value must be one that the layout can hold.
  void encode(std::span<const u8> row, std::span<u8> stored) const;
  void decode(std::span<const u8> stored, std::span<u8> row);

  /// For a device that encodes rows itself, from a HostField.
  kernels::FieldEncoding encoding_of(int field, bool is_narrow) const;

 private:
  void decode_planes(int field, std::span<const u8> stored, std::span<u8> values);
  /// Puts one plane in `bits_`.
  void gather(int plane, std::span<const u8> stored);

  const Shape& shape_;
  dsl::cell::Layout layout_;
  kernels::Geometry geometry_;
  RowFormat format_;
  i64 columns_;
  /// The stored column of the row's first value.
  i64 first_column_;
  /// Scratch: a field's codes, one plane of them, and that plane at its place among the stored columns.
  std::vector<u32> codes_;
  std::vector<u64> bits_;
  std::vector<u64> placed_;
};

}  // namespace biota::host::automata
