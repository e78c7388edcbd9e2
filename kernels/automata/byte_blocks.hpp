// Tiles and leaves with a byte to a cell, for a rule that is too large or too wide for a circuit.
//
// A Phase's `next(cell)` is straight-line code from the cell IR. A rule of reach 1 reads its neighbours as Field0. A
// wider one reads its own state so, and its neighbourhood's sum as Field1; its `summand(cell)` is what is added up.
#pragma once

#include "kernels/automata/blocks.hpp"
#include "kernels/maths.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels {

struct Field0 {};
struct Field1 {};

/// In an array whose rows are `stride` apart.
template <class Stored, i32 stride>
struct BlockCell {
  const Stored* place;
  i32 sum;

  BIOTA_INLINE i32 read(Field0 /*state*/, i32 dx, i32 dy) const { return place[dy * stride + dx]; }
  BIOTA_INLINE i32 read(Field1 /*sum*/, i32 /*dx*/, i32 /*dy*/) const { return sum; }
};

template <class Rule, class Cell>
BIOTA_INLINE u8 next_in_phase(const Cell& cell, i32 phase) {
  return u8(Rule::phases == 2 && phase % 2 == 1 ? Rule::OddPhase::next(cell) : Rule::Phase::next(cell));
}

template <class Rule>
BIOTA_INLINE void advance_byte_leaves(const LeafParams& params, u64 /*index*/) {
  constexpr i32 side = 1 << byte_leaf_level;
  constexpr i32 stride = 2 * side;
  u8 cells[2][stride * stride];
  for (i32 y = 0; y < stride; ++y) {
    for (i32 half = 0; half < 2; ++half)
      __builtin_memcpy(&cells[0][y * stride + half * side], params.quarters[y / side * 2 + half] + y % side, side);
  }
  for (i32 generation = 0; generation < params.generations; ++generation) {
    const i32 margin = side / 2 + 1 + generation - params.generations;
    for (i32 y = margin; y < stride - margin; ++y) {
      for (i32 i = y * stride + margin; i < (y + 1) * stride - margin; ++i) {
        cells[1 - generation % 2][i] =
            next_in_phase<Rule>(BlockCell<u8, stride>{&cells[generation % 2][i], 0}, params.phase + generation);
      }
    }
  }
  for (i32 y = 0; y < side; ++y)
    __builtin_memcpy(params.result + y, &cells[params.generations % 2][(y + side / 2) * stride + side / 2], side);
}

/// A tile with its halo, as a pass gathers it. For a wide rule each row has the sums of its first 0, 1, 2... cells.
template <class Rule>
struct Gathered {
  static constexpr i32 rows = Rule::side + 2 * Rule::reach;
  static constexpr i32 stride = rows + 1;
  static constexpr u64 square_bytes = u64(Rule::side) * Rule::side;
};

/// An index is one of the gathered rows of a task.
template <class Rule>
BIOTA_INLINE void gather_tile_row(const TileParams& params, u64 index) {
  using Layout = Gathered<Rule>;
  constexpr i32 side = Rule::side;
  const TileTask& task = params.tasks[index / Layout::rows];
  const i32 y = i32(index % Layout::rows) + side - Rule::reach;
  i32* __restrict to = params.gathered + index * Layout::stride;
  u32 total = 0;
  if constexpr (Rule::reach > 1) *to++ = 0;
  BIOTA_UNROLL
  for (i32 third = 0; third < 3; ++third) {
    const u8* row = params.source(task.around[y / side * 3 + third], Layout::square_bytes) + i64(y % side) * side;
    for (i32 x = third == 0 ? side - Rule::reach : 0; x < (third == 2 ? Rule::reach : side); ++x) {
      if constexpr (Rule::reach > 1) {
        total += u32(Rule::summand(BlockCell<u8, side>{row + x, 0}));
        *to++ = i32(total);
      } else {
        *to++ = row[x];
      }
    }
  }
}

/// An index is a row of a task's tile on the CPU, and on CUDA a cell.
template <class Rule>
BIOTA_INLINE void advance_byte_tile(const TileParams& params, u64 index) {
  using Layout = Gathered<Rule>;
  constexpr i32 side = Rule::side;
  constexpr i32 count = on_cuda ? 1 : side;
  const u64 number = index * count / Layout::square_bytes;
  const i32 first = i32(index * count % Layout::square_bytes);
  const i32 y = first / side;
  TileTask& task = params.tasks[number];
  const i32* gathered = params.gathered + (number * Layout::rows + y + Rule::reach) * Layout::stride + Rule::reach + first % side;

  u8 next[count];
  if constexpr (Rule::reach > 1) {
    u32 sums[count] = {};
    for (i32 i = 0; i < params.run_count; ++i) {
      const WeightedRun run = params.runs[i];
      const i32* row = gathered + i64(run.y) * Layout::stride;
      for (i32 x = 0; x < count; ++x) sums[x] += u32(run.weight) * u32(row[x + run.last_x + 1] - row[x + run.first_x]);
    }
    const u8* own = params.source(task.around[4], Layout::square_bytes) + first;
    for (i32 x = 0; x < count; ++x) next[x] = next_in_phase<Rule>(BlockCell<u8, side>{own + x, i32(sums[x])}, params.phase);
  } else {
    for (i32 x = 0; x < count; ++x)
      next[x] = next_in_phase<Rule>(BlockCell<i32, Layout::stride>{gathered + x, 0}, params.phase);
  }

  u8* __restrict target = params.target(task.around[4], Layout::square_bytes) + first;
  u8 any = 0;
  for (i32 x = 0; x < count; ++x) any |= next[x] ^ target[x];
  if (any == 0) return;
  // Threads only ever write true, so their order does not matter.
  task.has_changed = true;
  if (y < Rule::reach) task.reaches_below = true;
  if (y >= side - Rule::reach) task.reaches_above = true;
  for (i32 x = 0; x < count; ++x) {
    if (first % side + x < Rule::reach && next[x] != target[x]) task.reaches_left = true;
    if (first % side + x >= side - Rule::reach && next[x] != target[x]) task.reaches_right = true;
  }
  for (i32 x = 0; x < count; ++x) target[x] = next[x];
}

}  // namespace biota::kernels
