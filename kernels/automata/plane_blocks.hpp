// Advances a block of 64 x 64 cells in registers, for as many generations as leave its middle 32 x 32 right.
//
// A row of a plane is 64 bits. `Rows` are consecutive ones: the lanes of a vector on the CPU, and on CUDA one for each
// thread of a warp. A Phase's `advance(cells)` takes a Block for each plane, and replaces it with the next generation.
#pragma once

#include "kernels/automata/blocks.hpp"
#include "kernels/automata/word.hpp"

namespace biota::kernels {

#ifdef BIOTA_SCALAR_WORDS

using Rows = u64;
constexpr i32 row_lanes = warp_lanes;

BIOTA_INLINE i32 own_lane() {
#ifdef __CUDACC_RTC__
  return i32(threadIdx.x % warp_lanes);
#else
  return 0;
#endif
}

template <u8 table>
BIOTA_INLINE Rows row_gate(Rows a, Rows b, Rows c) {
  return u64(gate<table>(u32(a >> 32), u32(b >> 32), u32(c >> 32))) << 32 | gate<table>(u32(a), u32(b), u32(c));
}

/// The lanes of `low` from number `by`, and then those of `high`.
template <i32 by>
BIOTA_INLINE Rows rows_from(Rows low, Rows high) {
  return from_lane(own_lane() >= by ? low : high, (own_lane() + by) % warp_lanes);
}

BIOTA_INLINE Rows load_rows(const u32* rows) { return *rows; }
BIOTA_INLINE void store_rows(u32* to, Rows rows) { *to = u32(rows); }

#else

using Rows = u64 __attribute__((vector_size(word_bytes)));
using ShortRows = u32 __attribute__((vector_size(word_bytes / 2)));
constexpr i32 row_lanes = word_bytes / 8;

BIOTA_INLINE i32 own_lane() { return 0; }

template <u8 table>
BIOTA_INLINE Rows row_gate(Rows a, Rows b, Rows c) {
  return Rows(gate<table>(Word(a), Word(b), Word(c)));
}

template <i32 by, i32... lanes>
BIOTA_INLINE Rows rows_from(Rows low, Rows high) {
  if constexpr (sizeof...(lanes) < row_lanes) {
    return rows_from<by, lanes..., sizeof...(lanes)>(low, high);
  } else {
    return shuffled<(lanes + by)...>(low, high);
  }
}

BIOTA_INLINE Rows load_rows(const u32* rows) {
  ShortRows loaded;
  __builtin_memcpy(&loaded, rows, sizeof loaded);
#if BIOTA_VECTOR_BITS == 512 && defined(__AVX512F__) && !defined(__clang__)
  // GCC would widen each half apart.
  using ShortInts = i32 __attribute__((vector_size(word_bytes / 2)));
  return Rows(__builtin_ia32_pmovzxdq512_mask(ShortInts(loaded), LongWord{}, 0xFF));
#else
  return __builtin_convertvector(loaded, Rows);
#endif
}

BIOTA_INLINE void store_rows(u32* to, Rows rows) {
  const ShortRows narrowed = __builtin_convertvector(rows, ShortRows);
  __builtin_memcpy(to, &narrowed, sizeof narrowed);
}

#endif

constexpr i32 block_parts = 2 * plane_square_side / row_lanes;
constexpr i32 block_halo = plane_square_side / 2;

using Block = Rows[block_parts];

/// The cells `dx` to the right. What is shifted in belongs to the halo.
template <i32 dx>
BIOTA_INLINE Rows shifted(Rows rows) {
  if constexpr (dx >= 0) {
    return rows >> dx;
  } else {
    return rows << -dx;
  }
}

/// The rows `dy` above those of a part, going round the block's ends.
template <i32 dy>
BIOTA_INLINE Rows rows_at(const Block& block, i32 part) {
  constexpr i32 distance = dy + block_parts * row_lanes;
  const Rows low = block[u32(part + distance / row_lanes) % block_parts];
  if constexpr (distance % row_lanes == 0) {
    return low;
  } else {
    return rows_from<distance % row_lanes>(low, block[u32(part + distance / row_lanes + 1) % block_parts]);
  }
}

/// `rows_of(plane, y)` gives the block's rows from y.
template <class Rule, class RowsOf>
BIOTA_INLINE void advance_block(const RowsOf& rows_of, i32 generations, i32 phase, u32* middle) {
  Block cells[Rule::planes];
  BIOTA_UNROLL
  for (i32 i = 0; i < Rule::planes * block_parts; ++i)
    cells[i / block_parts][i % block_parts] = rows_of(i / block_parts, i % block_parts * row_lanes + own_lane());
  BIOTA_NO_UNROLL
  for (i32 generation = phase; generation < phase + generations; ++generation)
    Rule::phases == 2 && generation % 2 == 1 ? Rule::OddPhase::advance(cells) : Rule::Phase::advance(cells);
  constexpr i32 parts = block_parts / 2;
  BIOTA_UNROLL
  for (i32 i = 0; i < Rule::planes * parts; ++i)
    store_rows(middle + i * row_lanes + own_lane(), rows_at<block_halo>(cells[i / parts], i % parts) >> block_halo);
}

template <class Rule>
BIOTA_INLINE void advance_plane_leaves(const LeafParams& params, u64 /*index*/) {
  constexpr i32 side = plane_square_side;
  const auto rows_of = [&](i32 plane, i32 y) BIOTA_INLINE_LAMBDA {
    const auto half = [&](i32 x) { return load_rows(params.quarters[y / side * 2 + x] + plane * side + y % side); };
    return half(0) | half(1) << side;
  };
  advance_block<Rule>(rows_of, params.generations, params.phase, params.result);
}

/// A team of threads takes a task.
template <class Rule>
BIOTA_INLINE void advance_plane_tile(const TileParams& params, u64 index) {
  constexpr i32 side = plane_square_side;
  constexpr u64 bytes = sizeof(u32) * side * Rule::planes;
  TileTask& task = params.tasks[index / team_size];
  const auto rows_of = [&](i32 plane, i32 y) BIOTA_INLINE_LAMBDA {
    const auto third = [&](i32 x) {
      const u8* square = params.source(task.around[(y + block_halo) / side * 3 + x], bytes);
      return load_rows(reinterpret_cast<const u32*>(square) + plane * side + (y + block_halo) % side);
    };
    return third(0) >> block_halo | third(1) << block_halo | third(2) << (side + block_halo);
  };

  u32* __restrict target = reinterpret_cast<u32*>(params.target(task.around[4], bytes));
  u32 earlier[Rule::planes * side / team_size];
  for (i32 i = 0; i < Rule::planes * side / team_size; ++i) earlier[i] = target[i * team_size + own_lane()];
  advance_block<Rule>(rows_of, params.generations, params.phase, target);

  const i32 reach = Rule::reach * params.generations;
  u32 columns = 0;
  u32 below = 0;
  u32 above = 0;
  for (i32 i = 0; i < Rule::planes * side / team_size; ++i) {
    const i32 row = i * team_size + own_lane();
    const u32 change = earlier[i] ^ target[row];
    columns |= change;
    below |= row % side < reach ? change : 0;
    above |= row % side >= side - reach ? change : 0;
  }
  // Threads only ever write 1, so their order does not matter.
  if (columns != 0) task.has_changed = 1;
  if (columns << (side - reach) != 0) task.reaches_left = 1;
  if (columns >> (side - reach) != 0) task.reaches_right = 1;
  if (below != 0) task.reaches_below = 1;
  if (above != 0) task.reaches_above = 1;
}

}  // namespace biota::kernels
