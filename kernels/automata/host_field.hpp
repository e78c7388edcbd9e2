// A field as initialisers write it, whatever the layout of the kernels that will step it, and what an initialiser is
// given and reports.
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

/// The values of a `for` loop's three expressions.
struct LoopBounds {
  i64 from;
  i64 to;
  i64 step;

  BIOTA_INLINE i64 passes() const {
    return step == 0 ? 0 : max<i64>(floor_divide((to - from) * (step < 0 ? -1 : 1), step < 0 ? -step : step) + 1, 0);
  }
};

/// An initialiser has come to a nest: see dsl/hipster/nest.hpp.
struct NestCall {
  static constexpr i32 most_locals = 16;

  i32 nest;
  LoopBounds outer;
  /// One pass, if there is no inner loop.
  LoopBounds inner;
  /// The first pass's cell.
  i64 x;
  i64 y;
  /// The bits of the variables that it captures.
  u64 locals[most_locals];
};

/// How far an initialiser has got.
struct InitialiserProgress {
  u64 drawn;
  u64 passes_left;
};

/// What an initialiser's serial code asks of the host. Neither throws.
struct InitialiserHost {
  void* context;
  /// Runs a nest in parallel and moves the progress on, or gives false.
  bool (*run_nest)(void* context, const NestCall& call, InitialiserProgress& progress);
  /// Comes before the first read or write, and the first after each nest. It makes the fields ready in host memory.
  bool (*claim_cells)(void* context);
  /// A nest of fewer passes is not worth asking about.
  i64 least_passes;
};

struct InitialiserParams {
  const HostField* fields;
  RandomKey key;
  u64 loop_budget;
  InitialiserReport* report;
  const f64* numbers;
  HeldRows held;
  InitialiserHost host;
};

/// The columns that a team of threads takes of one row of a nest. They start at a multiple of 32.
constexpr i64 nest_chunk(bool is_cuda) { return is_cuda ? 32 : 1024; }

/// Columns and rows are counted as the fields store them.
struct NestParams {
  const HostField* fields;
  const f64* numbers;
  /// It is set to a field's number and one, as for `overflowed_field`.
  u32* overflowed;
  RandomKey key;
  /// All that the fields hold is zero, so they need not be read.
  bool is_blank;
  i64 first_column;
  i64 end_column;
  i64 first_row;
  u32 chunks_in_row;
  /// At the first column and row: the variables of the loops along each axis, and the number of the pass's first draw.
  i32 x_variable;
  i32 y_variable;
  u64 first_draw;
  /// How that number changes from one column to the next, and one row to the next, modulo 2^64.
  u64 draws_per_column;
  u64 draws_per_row;
  u64 locals[NestCall::most_locals];
};

}  // namespace biota::kernels
