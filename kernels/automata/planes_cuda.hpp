// Advances a tile of bit planes on a GPU.
//
// A tile is a warp. Each lane owns one 32-bit word of every line and walks up the rows. A row that it loads passes
// through all the generations in registers and is stored at once, so a pass reads and writes memory one time.
// Bits cross between lanes by shuffles. The first and last lanes are the halo and store nothing.
#pragma once

#include "kernels/automata/planes.hpp"
#include "kernels/automata/word.hpp"

namespace biota::kernels {

/// Bit i of the result is bit i + `by` of the warp's 1,024.
template <i32 by>
BIOTA_INLINE Word bits_from(Word word) {
  if constexpr (by > 0) {
    return funnel_right(word, from_lane_above(word, 1), by);
  } else {
    return funnel_right(from_lane_below(word, 1), word, 32 + by);
  }
}

template <bool at_edge>
BIOTA_INLINE Word update_inside(Word inside, Word next, Word old) {
  return at_edge ? gate<0xCA>(inside, next, old) : next;
}

/// `word` is the lane's place in its lines, counted from x = 0.
template <class Rule, i32 generations, bool at_edge>
BIOTA_INLINE void walk_rows(const AdvanceParams& params, Tile tile, i64 word, bool stores) {
  constexpr i32 lines = Rule::planes * Rule::phases;
  constexpr i32 lead = generations * Rule::reach_y;
  const Geometry& grid = params.grid;
  const i64 line_words = grid.line_bytes(Rule::phases) / 4;
  const auto* from =
      reinterpret_cast<const u32*>(line_origin(grid, params.from + grid.row_offset(tile.y - lead), Rule::phases, 0)) +
      word;
  auto* to = reinterpret_cast<u32*>(line_origin(grid, params.to + grid.row_offset(tile.y), Rule::phases, 0)) + word;

  Word columns[Rule::phases];
  BIOTA_UNROLL
  for (i32 phase = 0; phase < Rule::phases; ++phase) {
    columns[phase] = Rule::cyclic_x ? ~0U : inside_bits(grid, Rule::phases, phase, 32 * word);
  }

  // Each row is loaded a turn early, so that the arithmetic hides the wait. The last load repeats a row.
  Word incoming[lines];
  const auto load = [&] {
    BIOTA_UNROLL
    for (i32 line = 0; line < lines; ++line) incoming[line] = from[line * line_words];
  };
  load();

  typename Rule::Carried carried[generations] = {};
  const auto advance_row = [&](i32 finished) {
    Word row[lines];
    BIOTA_UNROLL
    for (i32 line = 0; line < lines; ++line) row[line] = incoming[line];
    if (finished + 1 < tile.rows) from += lines * line_words;
    load();
    BIOTA_UNROLL
    for (i32 generation = 0; generation < generations; ++generation) {
      const bool updates = row_updates<Rule>(grid, tile.y + finished + (generations - 1 - generation) * Rule::reach_y);
      Word inside[Rule::phases];
      BIOTA_UNROLL
      for (i32 phase = 0; phase < Rule::phases; ++phase) inside[phase] = updates ? columns[phase] : 0;
      Rule::template advance<at_edge>(carried[generation], row, inside);
    }
    if (stores && u32(finished) < u32(tile.rows)) {
      BIOTA_UNROLL
      for (i32 line = 0; line < lines; ++line) to[line * line_words] = row[line];
      to += lines * line_words;
    }
  };
  // With two rows to a turn, the carried words swap roles and need not be copied.
  BIOTA_NO_UNROLL
  for (i32 finished = -2 * lead; finished < tile.rows; finished += Rule::unroll) {
    advance_row(finished);
    if constexpr (Rule::unroll == 2) advance_row(finished + 1);
  }
}

template <class Rule, i32 generations>
BIOTA_INLINE void advance_rows(const AdvanceParams& params, Tile tile, i32 lane) {
  const i64 word = tile.x / (32 * Rule::phases) + lane - 1;
  const bool stores = lane > 0 && lane < warp_lanes - 1;
  if constexpr (!Rule::cyclic_x || !Rule::cyclic_y) {
    const Geometry& grid = params.grid;
    constexpr i32 lead = generations * Rule::reach_y;
    if (!column_updates<Rule>(grid, tile.x - Rule::halo) ||
        !column_updates<Rule>(grid, tile.x + Rule::strip + Rule::halo) || !row_updates<Rule>(grid, tile.y - lead) ||
        !row_updates<Rule>(grid, tile.y + tile.rows + lead)) {
      return walk_rows<Rule, generations, true>(params, tile, word, stores);
    }
  }
  walk_rows<Rule, generations, false>(params, tile, word, stores);
}

template <class Rule, i32 generations>
BIOTA_INLINE void advance_planes(const AdvanceParams& params, u64 index) {
  for_active_rows<Rule>(params, uniform(u32(index / warp_lanes)),
                        [&](Tile tile) { advance_rows<Rule, generations>(params, tile, i32(index % warp_lanes)); });
}

}  // namespace biota::kernels
