#include "host/automata/row_codec.hpp"

#include <algorithm>
#include <cstring>

namespace biota::host::automata {
namespace {

using dsl::cell::Encoding;
using dsl::cell::Layout;

/// Each unit of 32 columns has one Piece in every line.
template <class Piece>
void gather_units(const Piece* lines, i64 units, u32* words) {
  constexpr int phases = sizeof(u32) / sizeof(Piece);
  for (i64 i = 0; i < units; ++i) {
    u32 word = 0;
    for (int phase = 0; phase < phases; ++phase) word |= u32{lines[phase * units + i]} << 32 / phases * phase;
    for (int ways = 1; ways < phases; ways *= 2) word = kernels::shuffle(word);
    words[i] = word;
  }
}

/// Calls `visit` with a value of the C++ type that an array of this encoding holds.
template <class Visit>
void with_stored_type(const Encoding& encoding, Visit visit) {
  if (encoding.bits == 8) return encoding.is_signed ? visit(i8{}) : visit(u8{});
  if (encoding.bits == 16) return encoding.is_signed ? visit(i16{}) : visit(u16{});
  visit(i32{});
}

}  // namespace

RowCodec::RowCodec(const Shape& shape, Layout layout, const kernels::Geometry& geometry)
    : shape_(shape),
      layout_(std::move(layout)),
      geometry_(geometry),
      format_(shape),
      columns_(shape.x.with_rim()),
      first_column_(geometry.margin_x - shape.x.rim) {
  if (layout_.kind != Layout::Kind::planes) return;
  bits_.resize(kernels::ceil_divide(columns_, 64));
  placed_.resize(geometry.columns / 64 + 2);
}

kernels::FieldEncoding RowCodec::encoding_of(int field, bool is_narrow) const {
  const Encoding& own = layout_.fields[field];
  kernels::FieldEncoding encoding{source_kind(shape_.fields[field].type, is_narrow),
                                  layout_.kind == Layout::Kind::planes ? layout_.phases : 0,
                                  own.first_bit,
                                  own.bits,
                                  0,
                                  {},
                                  columns_,
                                  first_column_,
                                  geometry_.columns};
  for (const Value value : own.codebook) encoding.codebook[encoding.codes++] = value.bits;
  return encoding;
}

void RowCodec::encode(std::span<const u8> row, std::span<u8> stored) const {
  for (int field = 0; field < shape_.field_count(); ++field)
    kernels::encode_row(encoding_of(field, false), format_.field_in(row, field).data(), stored.data(), 0,
                        geometry_.columns / 32, 0);
}

void RowCodec::decode(std::span<const u8> stored, std::span<u8> row) {
  for (int field = 0; field < shape_.field_count(); ++field) {
    const std::span<u8> values = format_.field_in(row, field);
    if (layout_.kind == Layout::Kind::planes) {
      decode_planes(field, stored, values);
      continue;
    }
    const Encoding& encoding = layout_.fields[field];
    const u8* array = stored.data() + (encoding.first_bit * geometry_.columns + encoding.bits * first_column_) / 8;
    if (shape_.fields[field].type == Type::real && encoding.bits == 32) {
      std::copy_n(reinterpret_cast<const f32*>(array), columns_, as_values<f64>(values).begin());
    } else if (shape_.fields[field].type == Type::real) {
      std::copy_n(array, values.size(), values.begin());
    } else if (shape_.fields[field].type == Type::boolean) {
      std::fill(values.begin(), values.end(), 0);
      for (i64 i = 0; i < columns_; ++i) values[i / 8] |= array[i] << i % 8;
    } else {
      with_stored_type(encoding, [&](auto kind) {
        std::copy_n(reinterpret_cast<const decltype(kind)*>(array), columns_, as_values<i32>(values).begin());
      });
    }
  }
  format_.normalise(row);
}

void RowCodec::decode_planes(int field, std::span<const u8> stored, std::span<u8> values) {
  const Encoding& encoding = layout_.fields[field];
  const Type type = shape_.fields[field].type;
  if (type == Type::boolean) {
    gather(encoding.first_bit, stored);
    std::memcpy(values.data(), bits_.data(), values.size());
    return;
  }
  codes_.assign(64 * bits_.size(), 0);
  for (int bit = 0; bit < encoding.bits; ++bit) {
    gather(encoding.first_bit + bit, stored);
    const u32 weight = encoding.is_signed && bit == encoding.bits - 1 ? ~0U << bit : 1U << bit;
    for (std::size_t byte = 0; byte < 8 * bits_.size(); ++byte) {
      const auto flags = static_cast<u32>(bits_[byte / 8] >> byte % 8 * 8);
      for (std::size_t i = 0; i < 8; ++i) codes_[8 * byte + i] |= (flags & 1U << i) != 0 ? weight : 0;
    }
  }
  if (encoding.codebook.empty()) {
    std::copy_n(codes_.begin(), columns_, as_values<u32>(values).begin());
  } else if (type == Type::real) {
    for (i64 i = 0; i < columns_; ++i) as_values<f64>(values)[i] = encoding.codebook.at(codes_[i]).as_float();
  } else {
    for (i64 i = 0; i < columns_; ++i) as_values<i32>(values)[i] = encoding.codebook.at(codes_[i]).as_int();
  }
}

void RowCodec::gather(int plane, std::span<const u8> stored) {
  const u8* lines = stored.data() + plane * geometry_.columns / 8;
  auto* units = reinterpret_cast<u32*>(placed_.data());
  if (layout_.phases == 1) std::memcpy(units, lines, geometry_.columns / 8);
  if (layout_.phases == 2) gather_units(reinterpret_cast<const u16*>(lines), geometry_.columns / 32, units);
  if (layout_.phases == 4) gather_units(lines, geometry_.columns / 32, units);

  const i64 shift = first_column_ % 64;
  const u64* placed = placed_.data() + first_column_ / 64;
  for (std::size_t i = 0; i < bits_.size(); ++i) bits_[i] = placed[i] >> shift | placed[i + 1] << 1 << (63 - shift);
}

}  // namespace biota::host::automata
