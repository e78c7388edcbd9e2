// Converts rows between RowFormat and a device's layout.
#pragma once

#include "dsl/cell/layout.hpp"
#include "host/automata/row_format.hpp"
#include "kernels/automata/geometry.hpp"

namespace biota::host::automata {

class RowCodec {
 public:
  RowCodec(const Shape& shape, dsl::cell::Layout layout, const kernels::Geometry& geometry);

  /// `stored` must be zero to begin with. Every value must be one that the layout can hold.
  void encode(std::span<const u8> row, std::span<u8> stored);
  void decode(std::span<const u8> stored, std::span<u8> row);

 private:
  void encode_planes(int field, std::span<const u8> values, std::span<u8> stored);
  void decode_planes(int field, std::span<const u8> stored, std::span<u8> values);
  /// Move one plane between `bits_` and its lines.
  void interleave(int plane, std::span<u8> stored);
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
