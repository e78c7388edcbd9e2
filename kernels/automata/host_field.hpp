// A field in host memory, as initialisers write it, and what an initialiser is given and reports.
#pragma once

#include "kernels/random.hpp"

namespace biota::kernels {

/// Rows from the bottom of the rim up, each from the left of the rim. A boolean takes a bit, lowest first, and a
/// float eight bytes. An int takes four, or one while every value so far fits: it is then `narrow`.
struct HostField {
  u8* rows;
  i64 row_bytes;
  bool narrow;
};

/// The rows that a process keeps, counted from the bottom of the rim. All others share one more row, which is never
/// read.
struct HeldRows {
  i64 first;
  i64 count;

  BIOTA_INLINE i64 place_of(i64 row) const { return i64(min(u64(row - first), u64(count))); }
};

struct InitialiserReport {
  static constexpr i32 none = -1;

  /// The loop that ran out of passes, and the first write past the rim, as indices of sites in the program.
  i32 exhausted_loop = none;
  i32 dropped_write = none;
  /// A narrow field that was given a wide value. The run is void, and must be repeated with the field widened.
  i32 overflowed_field = none;
};

struct InitialiserParams {
  const HostField* fields;
  RandomKey key;
  u64 loop_budget;
  InitialiserReport* report;
  const f64* numbers;
  HeldRows held;
};

}  // namespace biota::kernels
