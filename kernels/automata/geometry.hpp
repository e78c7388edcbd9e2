// An automaton's grid in device memory, and the parameters of the kernels that work on it.
//
// A buffer is a run of rows, from y = -margin_y to height + margin_y - 1. A row holds every field for the columns
// x = -margin_x to columns - margin_x - 1. On a cyclic axis the margins hold copies of the far side, renewed after
// each pass, and on any other they hold the rim. So a kernel reads its neighbours with no test for the edge.
//
// Arrays: a row is one array of `columns` values for each field, the widest type first.
//
// Planes: a row is one string of `columns` bits for each plane, interleaved over `phases` lines. Column c is bit
// c / phases of line c % phases. A cell's left and right neighbours are then the same bit of another line, except
// from the first and last lines, so only those two need shifting however many lines there are.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/automata/cell_random.hpp"
#include "kernels/viewport.hpp"

namespace biota::kernels {

struct Geometry {
  i64 width;
  i64 height;
  i64 margin_x;
  i64 margin_y;
  i64 columns;
  i64 row_bytes;
  /// Where it lies in a grid that is split over several ranks.
  i64 first_row;
  i64 whole_height;

  BIOTA_INLINE i64 row_in_whole(i64 y) const { return wrap(y + first_row, whole_height); }
  BIOTA_INLINE i64 rows() const { return height + 2 * margin_y; }
  BIOTA_INLINE i64 row_offset(i64 y) const { return (y + margin_y) * row_bytes; }
  BIOTA_INLINE i64 line_bytes(i32 phases) const { return i64(u64(columns) / u64(8 * phases)); }
};

/// A SIMD load of a row's last words may reach this far past the end of a buffer.
constexpr i64 buffer_slack_bytes = 128;

/// What `xpos()`, `ypos()` and `generation()` give.
struct Coordinates {
  i32 x;
  i32 y;
  i32 generation;
};

/// A cell that draws its own random numbers, under the key of its generation.
struct DrawingCell : Coordinates {
  RandomKey key;

  BIOTA_INLINE f64 noise(i32 call) const { return kernels::noise(key, x, y, call); }
  BIOTA_INLINE bool noise_below(i32 call, f64 bound) const { return kernels::noise_below(key, x, y, call, bound); }
  BIOTA_INLINE bool chance(i32 /*ordinal*/, i32 site, f64 p) const { return kernels::chance(key, x, y, site, p); }
  BIOTA_INLINE i32 priority() const { return swap_priority(key, x, y); }
};

/// A run of the 32-bit words of a stored row.
struct WordSpan {
  i64 first;
  i64 end;
};

/// The patches that take part in a pass: see activity.hpp. Each patch has a stamp, and is active in the pass whose
/// number that holds. With null for `stamps`, every patch is active.
struct ActivePatches {
  u32* stamps;
  u32 pass;
  u32 strips;
  u32 patch_rows;

  /// Each row of patches has one more stamp, at `strip` = `strips`. It is set if any patch in the row is active.
  BIOTA_INLINE u32* stamp_of(u32 strip, u32 row) const { return stamps + u64(row) * (strips + 1) + strip; }
  BIOTA_INLINE bool is_active(u32 strip, u32 row) const { return *stamp_of(strip, row) == pass; }
};

/// What a kernel is given as data, so that it can change without a new kernel being compiled.
struct Numbers {
  static constexpr i32 most = 16;
  /// A rule's float constants, or on planes the bits of its thresholds. One in single precision is in the low half of
  /// its place.
  f64 values[most];
  /// The bits of each value that differs from run to run: see dsl/cell/parameters.hpp.
  u64 parameters[most];
};

/// What code sees that reads no cell.
struct BareCell : Coordinates {
  const Numbers& numbers;
};

/// The grid is cut into strips of columns and bands of rows, and a tile is where two cross. Tile t is strip
/// t % strips of band t / strips.
struct AdvanceParams {
  Geometry grid;
  const u8* from;
  u8* to;
  u32 strips;
  i32 band_rows;
  i32 generations;
  /// The generation in `from`, and the updater's key.
  u64 step;
  RandomKey key;
  ActivePatches active;
  Numbers numbers;
  /// See non_finite.hpp.
  u64* non_finite;
};

struct WrapParams {
  Geometry grid;
  u8* cells;
  /// `wrap_rows` gives each launch index this many 32-bit words to copy.
  i64 words_per_index;
  ActivePatches active;

  /// Whether stored row `index` is as it was when its margins were last renewed.
  BIOTA_INLINE bool was_skipped(u64 index) const {
    const u64 y = index - grid.margin_y;
    return active.stamps != nullptr && y < u64(grid.height) &&
           !active.is_active(active.strips, u32(y) / active.patch_rows);
  }
};

/// For the kernels that a strategy runs before each pass.
struct StageParams {
  Geometry grid;
  u8* cells;
  u32 strips;
  i64 patch_rows;
  ActivePatches active;
};

/// The plane that a picture is of: its size, where the grid's corner lies in it, and the colour of the rest.
struct Backdrop {
  i64 width;
  i64 height;
  i64 corner_x;
  i64 corner_y;
  u32 colour;
};

struct RenderParams {
  Geometry grid;
  const u8* cells;
  Viewport viewport;
  u32* pixels;
  /// The mapper's key for this generation.
  RandomKey key;
  Backdrop backdrop;
  /// `pixels` has room for the Samples of each, in place of its colour.
  bool keeps_samples;
  u64 step;
  /// Row y is the line of cells as it was y generations ago.
  bool rows_are_past;
};

/// Each row is cut into segments, as a list of kernels/ordered_sum.hpp is.
struct MeasureParams {
  Geometry grid;
  const u8* cells;
  u64 step;
  /// In each row: cells, or for a measure that has become gates, a Word of each line.
  i64 items;
  /// For each segment: its sum as an f64 or an i64, or its highest `extreme_key`.
  void* results;
  Numbers numbers;
};

}  // namespace biota::kernels
