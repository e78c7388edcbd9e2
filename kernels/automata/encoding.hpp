// Turns a row of one field, as initialisers and files have it, into a device's layout. See geometry.hpp for that.
//
// It is given the layout as data. So the host runs this very code for a few rows, and one kernel serves every program.
#pragma once

#include "kernels/automata/geometry.hpp"
#include "kernels/automata/host_field.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels {

/// What the values of a HostField are.
enum class SourceKind : i32 { bits, bytes, ints, floats };

constexpr i32 largest_codebook = 16;

/// As dsl::cell::Encoding, with what is needed of the rest of the layout.
struct FieldEncoding {
  SourceKind source;
  /// Or 0 for arrays.
  i32 phases;
  i32 first_bit;
  i32 bits;
  i32 codes;
  u64 codebook[largest_codebook];
  /// How many values a row of the source has, and the stored column of its first.
  i64 values;
  i64 first_column;
  /// Of a stored row.
  i64 columns;
};

/// Stored columns are encoded 32 at a time, which is a *unit*. These are some of a row's, each `stride` after the last.
struct Units {
  i64 first;
  i64 end;
  i32 stride;
};

/// One of the four exchanges that make up a perfect shuffle.
BIOTA_INLINE u32 exchange_bits(u32 x, i32 stage) {
  const u32 mask = stage == 0 ? 0x22222222 : stage == 1 ? 0x0C0C0C0C : stage == 2 ? 0x00F000F0 : 0x0000FF00;
  const u32 swapped = (x ^ x >> (1 << stage)) & mask;
  return x ^ swapped ^ swapped << (1 << stage);
}

/// Moves the even bits of a word to its low half and the odd bits to its high half, and back.
BIOTA_INLINE u32 unshuffle(u32 x) { return exchange_bits(exchange_bits(exchange_bits(exchange_bits(x, 0), 1), 2), 3); }
BIOTA_INLINE u32 shuffle(u32 x) { return exchange_bits(exchange_bits(exchange_bits(exchange_bits(x, 3), 2), 1), 0); }

/// Gives each line of a plane its Piece of each unit, whose 32 bits `bits_of_unit` gives.
template <class Piece, class Bits>
BIOTA_INLINE void interleave(u8* plane, i64 columns, Units units, const Bits& bits_of_unit) {
  constexpr i32 phases = 4 / sizeof(Piece);
  auto* __restrict pieces = reinterpret_cast<Piece*>(plane);
  for (i64 unit = units.first; unit < units.end; unit += units.stride) {
    u32 bits = bits_of_unit(unit);
    BIOTA_UNROLL
    for (i32 ways = 1; ways < phases; ways *= 2) bits = unshuffle(bits);
    BIOTA_UNROLL
    for (i32 phase = 0; phase < phases; ++phase)
      pieces[phase * (columns / 32) + unit] = Piece(bits >> 32 / phases * phase);
  }
}

template <class Bits>
BIOTA_INLINE void store_plane(const FieldEncoding& field, u8* row, i32 bit, Units units, const Bits& bits_of_unit) {
  u8* plane = row + (field.first_bit + bit) * field.columns / 8;
  if (field.phases == 1) interleave<u32>(plane, field.columns, units, bits_of_unit);
  if (field.phases == 2) interleave<u16>(plane, field.columns, units, bits_of_unit);
  if (field.phases == 4) interleave<u8>(plane, field.columns, units, bits_of_unit);
}

BIOTA_INLINE void encode_bits(const FieldEncoding& field, const u32* __restrict words, u8* row, Units units) {
  const i64 lead = ceil_divide(field.first_column, 32);
  const i32 shift = i32(32 * lead - field.first_column);
  const auto joined = [&](u32 low, u32 high) { return low >> shift | high << 1 << (31 - shift); };
  const auto word_or_less = [&](i64 word) {
    const i64 bits = clamp<i64>(field.values - 32 * word, 0, 32);
    return word < 0 || bits == 0 ? 0 : words[word] & u32((u64(1) << bits) - 1);
  };
  // The units between the row's ends need no tests, and so can be vectorised.
  const i64 first_whole = on_cuda ? units.end : clamp(lead, units.first, units.end);
  const i64 end_whole = clamp(lead + field.values / 32 - 1, first_whole, max(first_whole, units.end));
  store_plane(field, row, 0, {first_whole, end_whole, 1},
              [&](i64 unit) { return joined(words[unit - lead], words[unit - lead + 1]); });
  const auto at_end = [&](i64 unit) { return joined(word_or_less(unit - lead), word_or_less(unit - lead + 1)); };
  store_plane(field, row, 0, {units.first, first_whole, units.stride}, at_end);
  store_plane(field, row, 0, {end_whole, units.end, 1}, at_end);
}

template <class Value>
BIOTA_INLINE u64 canonical_bits_of(Value value) {
  if constexpr (sizeof(Value) == sizeof(f64)) return bits_of(is_nan(value) ? not_a_number() : value);
  return u32(i32(value));
}

template <class Value>
BIOTA_INLINE void encode_codes(const FieldEncoding& field, const Value* values, u8* row, Units units) {
  for (i64 unit = units.first; unit < units.end; unit += units.stride) {
    const i64 first = 32 * unit - field.first_column;
    const i32 begin = i32(clamp<i64>(-first, 0, 32));
    const i32 end = i32(clamp<i64>(field.values - first, 0, 32));
    for (i32 bit = 0; bit < field.bits; ++bit) {
      u32 bits = 0;
      if (field.codes == 0 && end - begin == 32) {
        for (i32 i = 0; i < 32; ++i) bits |= (u32(canonical_bits_of(values[first + i])) >> bit & 1) << i;
      } else {
        for (i32 i = begin; i < end; ++i) {
          const u64 value = canonical_bits_of(values[first + i]);
          u32 code = field.codes == 0 ? u32(value) : 0;
          for (i32 k = 1; k < field.codes; ++k) code = field.codebook[k] == value ? k : code;
          bits |= (code >> bit & 1) << i;
        }
      }
      store_plane(field, row, bit, {unit, unit + 1, 1}, [&](i64 /*unit*/) { return bits; });
    }
  }
}

/// `lane` is the launch index's place in its team, which takes the units together.
template <class Stored, class Source>
BIOTA_INLINE void encode_array(const FieldEncoding& field, u8* row, Units units, i32 lane, const Source& value_at) {
  auto* __restrict array = reinterpret_cast<Stored*>(row + field.first_bit / 8 * field.columns) + field.first_column;
  const i64 end = min(32 * units.end - field.first_column, field.values);
  for (i64 i = max<i64>(32 * units.first - field.first_column, 0) + lane; i < end; i += team_size)
    array[i] = Stored(value_at(i));
}

template <class Value>
BIOTA_INLINE void encode_values(const FieldEncoding& field, const Value* values, u8* row, Units units, i32 lane) {
  if (field.phases > 0) return encode_codes(field, values, row, {units.first + lane, units.end, team_size});
  const auto value_at = [&](i64 i) { return values[i]; };
  if constexpr (sizeof(Value) == sizeof(f64)) {
    if (field.bits == 32) encode_array<f32>(field, row, units, lane, value_at);
    if (field.bits == 64) encode_array<f64>(field, row, units, lane, value_at);
  } else {
    if (field.bits == 8) encode_array<u8>(field, row, units, lane, value_at);
    if (field.bits == 16) encode_array<u16>(field, row, units, lane, value_at);
    if (field.bits == 32) encode_array<u32>(field, row, units, lane, value_at);
  }
}

/// Units `first` to `end` - 1 of a stored row, which is zero to begin with. Every value is one that the layout holds.
BIOTA_INLINE void encode_row(const FieldEncoding& field, const u8* from, u8* row, i64 first, i64 end, i32 lane) {
  const Units units{first, end, team_size};
  switch (field.source) {
    case SourceKind::bytes: return encode_values(field, reinterpret_cast<const i8*>(from), row, units, lane);
    case SourceKind::ints: return encode_values(field, reinterpret_cast<const i32*>(from), row, units, lane);
    case SourceKind::floats: return encode_values(field, reinterpret_cast<const f64*>(from), row, units, lane);
    case SourceKind::bits:
      if (field.phases > 0)
        return encode_bits(field, reinterpret_cast<const u32*>(from), row, {first + lane, end, team_size});
      return encode_array<u8>(field, row, units, lane, [&](i64 i) { return from[i / 8] >> i % 8 & 1; });
  }
}

/// That each team of threads takes of a row.
constexpr i64 units_in_share = 512;

/// Both start at the first row to encode.
struct EncodeParams {
  FieldEncoding field;
  HostField from;
  u8* rows;
  i64 row_bytes;
};

BIOTA_INLINE void encode_rows(const EncodeParams& params, u64 index) {
  const i64 units = params.field.columns / 32;
  const u64 shares = ceil_divide(units, units_in_share);
  const i64 row = i64(index / team_size / shares);
  const i64 first = i64(index / team_size % shares) * units_in_share;
  encode_row(params.field, params.from.rows + row * params.from.row_bytes, params.rows + row * params.row_bytes, first,
             min(first + units_in_share, units), i32(index % team_size));
}

}  // namespace biota::kernels
