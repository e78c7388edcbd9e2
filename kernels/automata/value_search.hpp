// Looks through a HostField of ints or floats for values that are not yet known to be there.
//
// The host starts with none known, adds those that the teams report, and searches again, until nothing new turns up or
// there are too many to list. Different rows report different values, so two or three rounds usually do.
#pragma once

#include "kernels/automata/encoding.hpp"

namespace biota::kernels {

/// That each team of threads takes of a row.
constexpr i64 searched_values = 16384;

struct ValueFinding {
  /// Of ints.
  i32 lowest;
  i32 highest;
  /// One value that is not known, if there is any.
  bool has_stranger;
  u64 stranger;
};

struct ValueSearchParams {
  HostField field;
  SourceKind kind;
  /// In a row.
  i64 values;
  i32 known_count;
  u64 known[largest_codebook];
  ValueFinding* findings;
};

template <class Value>
BIOTA_INLINE ValueFinding search_among(const ValueSearchParams& params, const Value* values, i32 count, i32 lane) {
  ValueFinding found{i32(~0U >> 1), ~i32(~0U >> 1), false, 0};
  i32 unknown = (count - lane + team_size - 1) / team_size;
  if constexpr (sizeof(Value) < sizeof(f64)) {
    for (i32 i = lane; i < count; i += team_size) {
      found.lowest = min<i32>(found.lowest, values[i]);
      found.highest = max<i32>(found.highest, values[i]);
    }
  }
  for (i32 k = 0; k < params.known_count; ++k) {
    const u64 known = params.known[k];
    for (i32 i = lane; i < count; i += team_size)
      unknown -= (sizeof(Value) < sizeof(f64) ? values[i] == Value(i32(known)) : canonical_bits_of(values[i]) == known)
                     ? 1
                     : 0;
  }
  for (i32 i = lane; i < count && unknown > 0 && !found.has_stranger; i += team_size) {
    found.stranger = canonical_bits_of(values[i]);
    found.has_stranger = true;
    for (i32 k = 0; k < params.known_count; ++k) found.has_stranger &= params.known[k] != found.stranger;
  }
  return found;
}

BIOTA_INLINE void search_values(const ValueSearchParams& params, u64 index) {
  const u64 shares = ceil_divide(params.values, searched_values);
  const u8* row = params.field.rows + index / team_size / shares * params.field.row_bytes;
  const i64 first = i64(index / team_size % shares) * searched_values;
  const i32 count = i32(min(searched_values, params.values - first));
  const i32 lane = i32(index % team_size);
  const ValueFinding own =
      params.kind == SourceKind::bytes  ? search_among(params, reinterpret_cast<const i8*>(row) + first, count, lane)
      : params.kind == SourceKind::ints ? search_among(params, reinterpret_cast<const i32*>(row) + first, count, lane)
                                        : search_among(params, reinterpret_cast<const f64*>(row) + first, count, lane);
  const auto greater = [](auto a, auto b) { return max(a, b); };
  const ValueFinding all{fold_team(own.lowest, [](i32 a, i32 b) { return min(a, b); }), fold_team(own.highest, greater),
                         fold_team(i32(own.has_stranger), greater) != 0,
                         fold_team(own.has_stranger ? own.stranger : 0, greater)};
  if (lane == 0) params.findings[index / team_size] = all;
}

}  // namespace biota::kernels
