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

/// Writes the running sums of some cells, from `total`, and gives the last.
template <class Rule>
BIOTA_INLINE u32 add_up_cells(const u8* __restrict cells, i32 count, u32 total, i32* __restrict sums) {
  // A running sum cannot be vectorised, but the test for blank cells can, and most are.
  u8 any = 0;
  for (i32 x = 0; x < count; ++x) any |= cells[x];
  if (any == 0) {
    for (i32 x = 0; x < count; ++x) sums[x] = i32(total);
    return total;
  }
  for (i32 x = 0; x < count; ++x) sums[x] = i32(total += u32(Rule::summand(BlockCell<u8, 0>{cells + x, 0})));
  return total;
}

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
    const i32 count = third == 1 ? side : Rule::reach;
    const u8* from = params.source(task.around[y / side * 3 + third], Layout::square_bytes) + i64(y % side) * side +
                     (third == 0 ? side - count : 0);
    if constexpr (Rule::reach > 1) {
      total = add_up_cells<Rule>(from, count, total, to);
    } else {
      for (i32 x = 0; x < count; ++x) to[x] = from[x];
    }
    to += count;
  }
}

/// Writes `count` cells of a tile from (x, y), and reports on any change. Threads only ever write 1 to a task, so
/// their order does not matter.
template <class Rule, i32 count>
BIOTA_INLINE void store_cells(const u8 (&next)[count], i32 x, i32 y, u8* __restrict target, TileTask& task) {
  u8 any = 0;
  u8 left = 0;
  u8 right = 0;
  for (i32 i = 0; i < count; ++i) {
    const u8 change = next[i] ^ target[i];
    any |= change;
    left |= x + i < Rule::reach ? change : 0;
    right |= x + i >= Rule::side - Rule::reach ? change : 0;
    target[i] = next[i];
  }
  if (any == 0) return;
  task.has_changed = 1;
  if (left != 0) task.reaches_left = 1;
  if (right != 0) task.reaches_right = 1;
  if (y < Rule::reach) task.reaches_below = 1;
  if (y >= Rule::side - Rule::reach) task.reaches_above = 1;
}

/// Makes the sums of some cells of a row, from those of the row below if it is `sliding`.
template <i32 stride, i32 count>
BIOTA_INLINE void add_up_runs(const TileParams& params, const i32* gathered, bool sliding, u32 (&sums)[count]) {
  for (u32& sum : sums) sum = sliding ? sum : 0;
  const TileRun* runs = params.runs + (sliding ? params.run_count : 0);
  for (i32 i = 0; i < (sliding ? params.sliding_run_count : params.run_count); ++i) {
    const TileRun run = runs[i];
    const i32* __restrict first = gathered + i64(run.y) * stride + run.first_x;
    const i32* __restrict end = gathered + i64(run.y) * stride + run.last_x + 1;
    for (i32 x = 0; x < count; ++x) sums[x] += u32(run.weight) * (u32(end[x]) - u32(first[x]));
  }
}

/// An index is a task's whole tile on the CPU, and on CUDA a cell of it.
template <class Rule>
BIOTA_INLINE void advance_byte_tile(const TileParams& params, u64 index) {
  using Layout = Gathered<Rule>;
  constexpr i32 side = Rule::side;
  constexpr i32 count = on_cuda ? 1 : side;
  const u64 number = on_cuda ? index / Layout::square_bytes : index;
  const i32 x = on_cuda ? i32(index % side) : 0;
  const i32 bottom = on_cuda ? i32(index / side % side) : 0;
  TileTask& task = params.tasks[number];
  u32 sums[count] = {};
  for (i32 y = bottom; y < bottom + count; ++y) {
    const i32* gathered =
        params.gathered + (number * Layout::rows + y + Rule::reach) * Layout::stride + Rule::reach + x;
    const i64 first = i64(y) * side + x;
    u8 next[count];
    if constexpr (Rule::reach > 1) {
      add_up_runs<Layout::stride>(params, gathered, y > bottom && params.sliding_run_count > 0, sums);
      const u8* own = params.source(task.around[4], Layout::square_bytes) + first;
      for (i32 i = 0; i < count; ++i)
        next[i] = next_in_phase<Rule>(BlockCell<u8, side>{own + i, i32(sums[i])}, params.phase);
    } else {
      for (i32 i = 0; i < count; ++i)
        next[i] = next_in_phase<Rule>(BlockCell<i32, Layout::stride>{gathered + i, 0}, params.phase);
    }
    store_cells<Rule>(next, x, y, params.target(task.around[4], Layout::square_bytes) + first, task);
  }
}

}  // namespace biota::kernels
