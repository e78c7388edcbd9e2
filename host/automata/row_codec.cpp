#include "host/automata/row_codec.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace biota::host::automata {
namespace {

using dsl::cell::Encoding;
using dsl::cell::Layout;

/// One of the five exchanges that make up a perfect shuffle.
u64 exchange(u64 x, int stage) {
  constexpr u64 masks[] = {0x2222222222222222, 0x0C0C0C0C0C0C0C0C, 0x00F000F000F000F0, 0x0000FF000000FF00, 0xFFFF0000};
  const u64 swapped = (x ^ x >> (1 << stage)) & masks[stage];
  return x ^ swapped ^ swapped << (1 << stage);
}

/// Moves the even bits of a word to its low half and the odd bits to its high half.
u64 unshuffle(u64 x) { return exchange(exchange(exchange(exchange(exchange(x, 0), 1), 2), 3), 4); }
u64 shuffle(u64 x) { return exchange(exchange(exchange(exchange(exchange(x, 4), 3), 2), 1), 0); }

/// Each word of 64 columns gives every line one Piece.
template <class Piece>
void interleave_words(std::span<const u64> words, Piece* lines, i64 line_pieces) {
  constexpr int phases = sizeof(u64) / sizeof(Piece);
  for (i64 i = 0; i < line_pieces; ++i) {
    u64 word = words[i];
    for (int ways = 1; ways < phases; ways *= 2) word = unshuffle(word);
    for (int phase = 0; phase < phases; ++phase)
      lines[phase * line_pieces + i] = static_cast<Piece>(word >> 64 / phases * phase);
  }
}

template <class Piece>
void gather_words(const Piece* lines, i64 line_pieces, std::span<u64> words) {
  constexpr int phases = sizeof(u64) / sizeof(Piece);
  for (i64 i = 0; i < line_pieces; ++i) {
    u64 word = 0;
    for (int phase = 0; phase < phases; ++phase) word |= u64{lines[phase * line_pieces + i]} << 64 / phases * phase;
    for (int ways = 1; ways < phases; ways *= 2) word = shuffle(word);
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

void RowCodec::encode(std::span<const u8> row, std::span<u8> stored) {
  for (int field = 0; field < shape_.field_count(); ++field) {
    const std::span<const u8> values = format_.field_in(row, field);
    if (layout_.kind == Layout::Kind::planes) {
      encode_planes(field, values, stored);
      continue;
    }
    const Encoding& encoding = layout_.fields[field];
    u8* array = stored.data() + (encoding.first_bit * geometry_.columns + encoding.bits * first_column_) / 8;
    if (shape_.fields[field].type == Type::real) {
      std::copy(values.begin(), values.end(), array);
    } else if (shape_.fields[field].type == Type::boolean) {
      for (i64 i = 0; i < columns_; ++i) array[i] = values[i / 8] >> i % 8 & 1;
    } else {
      with_stored_type(encoding, [&](auto kind) {
        std::copy_n(as_values<const i32>(values).begin(), columns_, reinterpret_cast<decltype(kind)*>(array));
      });
    }
  }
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
    if (shape_.fields[field].type == Type::real) {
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

void RowCodec::encode_planes(int field, std::span<const u8> values, std::span<u8> stored) {
  const Encoding& encoding = layout_.fields[field];
  const Type type = shape_.fields[field].type;
  if (type == Type::boolean) {
    std::memcpy(bits_.data(), values.data(), values.size());
    return interleave(encoding.first_bit, stored);
  }
  codes_.resize(64 * bits_.size());
  if (encoding.codebook.empty()) {
    std::copy_n(as_values<const u32>(values).begin(), columns_, codes_.begin());
  } else {
    for (i64 i = 0; i < columns_; ++i) {
      const Value value =
          type == Type::real ? Value::of(as_values<const f64>(values)[i]) : Value::of(as_values<const i32>(values)[i]);
      codes_[i] = static_cast<u32>(encoding.encode(value).value_or(0));
    }
  }
  for (int bit = 0; bit < encoding.bits; ++bit) {
    for (std::size_t word = 0; word < bits_.size(); ++word) {
      std::array<u8, 64> flags;
      for (std::size_t i = 0; i < 64; ++i) flags[i] = codes_[64 * word + i] >> bit & 1;
      bits_[word] = 0;
      // The product moves the low bits of eight bytes into its top byte.
      const auto eights = std::bit_cast<std::array<u64, 8>>(flags);
      for (std::size_t i = 0; i < 8; ++i) bits_[word] |= (eights[i] * 0x0102040810204080 >> 56) << 8 * i;
    }
    interleave(encoding.first_bit + bit, stored);
  }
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

void RowCodec::interleave(int plane, std::span<u8> stored) {
  const i64 shift = first_column_ % 64;
  u64* placed = placed_.data() + first_column_ / 64;
  std::fill(placed_.begin(), placed_.end(), 0);
  for (std::size_t i = 0; i < bits_.size(); ++i) placed[i] = bits_[i] << shift;
  for (std::size_t i = 0; i < bits_.size() && shift > 0; ++i) placed[i + 1] |= bits_[i] >> (64 - shift);

  u8* lines = stored.data() + plane * geometry_.columns / 8;
  if (layout_.phases == 1) std::memcpy(lines, placed_.data(), geometry_.columns / 8);
  if (layout_.phases == 2) interleave_words(placed_, reinterpret_cast<u32*>(lines), geometry_.columns / 64);
  if (layout_.phases == 4) interleave_words(placed_, reinterpret_cast<u16*>(lines), geometry_.columns / 64);
}

void RowCodec::gather(int plane, std::span<const u8> stored) {
  const u8* lines = stored.data() + plane * geometry_.columns / 8;
  if (layout_.phases == 1) std::memcpy(placed_.data(), lines, geometry_.columns / 8);
  if (layout_.phases == 2) gather_words(reinterpret_cast<const u32*>(lines), geometry_.columns / 64, placed_);
  if (layout_.phases == 4) gather_words(reinterpret_cast<const u16*>(lines), geometry_.columns / 64, placed_);

  const i64 shift = first_column_ % 64;
  const u64* placed = placed_.data() + first_column_ / 64;
  for (std::size_t i = 0; i < bits_.size(); ++i) bits_[i] = placed[i] >> shift | placed[i + 1] << 1 << (63 - shift);
}

}  // namespace biota::host::automata
