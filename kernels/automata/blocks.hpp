// The unit of work of sparse tiles and of HashLife: a small square of cells, advanced on its own.
//
// A *square* of planes is 32 x 32 cells. It is stored a plane at a time, each as 32 rows from the bottom, with a cell's
// x as its bit. A square of bytes has a cell to a byte, in rows from the bottom, and may have any side.
//
// A Rule has one `Phase`, or two that take the even and the odd generations in turn.
#pragma once

#include "kernels/platform.hpp"

namespace biota::kernels {

constexpr i32 plane_square_level = 5;
constexpr i32 plane_square_side = 1 << plane_square_level;
/// The leaves of HashLife that are bytes. Such a rule is costly for each cell, so small leaves pay.
constexpr i32 byte_leaf_level = 2;

/// Four squares are advanced, and give the square in their middle.
struct LeafParams {
  /// South-west, south-east, north-west, north-east.
  const u32* quarters[4];
  u32* result;
  i32 generations;
  /// Of the first generation.
  i32 phase;
};

struct TileTask {
  /// The slots of a tile and of those round it, by rows from the south-west. Slot 0 is blank.
  u32 around[9];
  /// What differs from two passes ago: any cell, and one that the next pass carries over each side. They start at 0.
  u8 has_changed;
  u8 reaches_left;
  u8 reaches_right;
  u8 reaches_below;
  u8 reaches_above;
};

/// Cells along a row of a wide neighbourhood.
struct TileRun {
  i32 y;
  i32 first_x;
  i32 last_x;
  i32 weight;
};

struct TileParams {
  /// Two squares for each slot. A pass reads the one of number `present`, and writes the other.
  u8* squares;
  i32 present;
  TileTask* tasks;
  i32 generations;
  i32 phase;

  /// Only for tiles of bytes: room for each task's cells with their halo, and the neighbourhood if it is wide. Its
  /// runs are followed by those that make a sum from the one below it, if they are fewer.
  i32* gathered;
  const TileRun* runs;
  i32 run_count;
  i32 sliding_run_count;

  BIOTA_INLINE const u8* source(u32 slot, u64 bytes) const { return squares + (2 * u64(slot) + present) * bytes; }
  BIOTA_INLINE u8* target(u32 slot, u64 bytes) const { return squares + (2 * u64(slot) + 1 - present) * bytes; }
};

}  // namespace biota::kernels
