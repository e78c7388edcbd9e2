// Advances a tile of arrays on the CPU.
//
// The generations move up the tile as a staircase: as soon as one has finished enough rows, the next uses them. So
// each keeps only a ring of 2 x reach_y + 1 rows, which stay in cache. The first generation reads the grid and the
// last writes it. The loop over a row is left to the compiler to vectorise.
#pragma once

#include "kernels/automata/arrays.hpp"
#include "kernels/automata/word_draws.hpp"

#ifdef __clang__
#define BIOTA_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define BIOTA_INDEPENDENT _Pragma("GCC ivdep")
#endif

namespace biota::kernels {

/// All that is needed to update one row.
template <class Rule>
struct RowUpdate {
  const u8* from[2 * Rule::reach_y + 1];
  i64 from_columns;
  i64 from_origin;
  ArrayRow<u8> to;
  RandomKey key;
  const i32* xs;
  i32 y;
  i32 generation;

  BIOTA_INLINE ArrayRow<const u8> source(i32 dy) const { return {from[Rule::reach_y + dy], from_columns, from_origin}; }
};

/// The whole number that `chance` compares, for each of `word_bits` cells, from an `x` that is a multiple of 64.
BIOTA_INLINE void draw_chance_numbers(RandomKey key, u32 x, u32 y, u32* numbers) {
  constexpr i32 together = 4;
  Word bits[32];
  BIOTA_NO_UNROLL
  for (i32 first = 0; first < chance_draws; first += together) {
    Word upper[together];
    Word lower[together];
    draw_for_groups(key, lane_numbers() + x / 32, in_every_lane(y), first, upper, lower);
    BIOTA_UNROLL
    for (i32 i = 0; i < together; ++i) {
      bits[31 - 2 * (first + i)] = upper[i];
      bits[30 - 2 * (first + i)] = lower[i];
    }
  }
  transpose_bits(bits);
  // Two lanes hold the numbers of two adjacent cells.
  for (i32 pair = 0; pair < word_lanes / 2; ++pair) {
    BIOTA_UNROLL
    for (i32 bit = 0; bit < 32; ++bit)
      __builtin_memcpy(numbers + 64 * pair + 2 * bit, reinterpret_cast<const u8*>(&bits[bit]) + 8 * pair, 8);
  }
}

/// The numbers that `chance` compares, for a run of cells. They are drawn a Word at a time, before the cells' loop.
template <class Rule>
struct ChanceNumbers {
  /// Past this many sites they would crowd the stack, and each cell draws its own.
  static constexpr bool are_drawn = Rule::chances > 0 && Rule::chances <= 128;
  static constexpr i64 cells = are_drawn ? word_bits : 1;

  u32 values[are_drawn ? Rule::chances : 1][cells];
};

template <class Rule>
struct RowCell : DrawingCell {
  const RowUpdate<Rule>& row;
  const Numbers& numbers;
  const ChanceNumbers<Rule>& drawn;
  /// The cell's place in the row, and among those numbers.
  i64 i;
  i64 in_run;

  BIOTA_INLINE f64 number(i32 place) const { return numbers.values[place]; }
  BIOTA_INLINE f32 single_number(i32 place) const { return single::from_bits(u32(bits_of(number(place)))); }

  template <class Field>
  BIOTA_INLINE auto read(Field /*field*/, i32 dx, i32 dy) const {
    return typename Field::Value(Field::in(row.source(dy))[i + dx]);
  }
  template <class Field>
  BIOTA_INLINE void write(Field /*field*/, typename Field::Value value) const {
    Field::in(row.to)[i] = value;
  }
  // NOLINTNEXTLINE(bugprone-derived-method-shadowing-base-method): rules are templates over the cell's type.
  BIOTA_INLINE bool chance(i32 ordinal, i32 site, f64 p) const {
    if constexpr (!ChanceNumbers<Rule>::are_drawn) return DrawingCell::chance(ordinal, site, p);
    return f64(drawn.values[ordinal][in_run]) < chance_bound(p);
  }
};

/// The row is copied so that the compiler sees that no store can change it.
template <class Rule>
__attribute__((noinline)) void update_run(const RowUpdate<Rule>& given, const Numbers& given_numbers,
                                          const ChanceNumbers<Rule>& drawn, i64 first, i64 blocks) {
  const Numbers numbers = given_numbers;
  const RowUpdate<Rule> row = given;
  const auto cell = [&](i64 i) __attribute__((always_inline)) {
    const Coordinates place{Rule::uses_coordinates ? row.xs[first + i] : 0, row.y, row.generation};
    return RowCell<Rule>{{place, row.key}, row, numbers, drawn, first + i, i};
  };
  VectorMaths quick;
  BIOTA_INDEPENDENT
  for (i64 i = 0; i < blocks * Rule::block; ++i) Rule::update(cell(i), quick);
  if constexpr (Rule::has_rare_cases) {
    if (quick.met_rare_case == 0) return;
    const Maths careful;
    for (i64 i = 0; i < blocks * Rule::block; ++i) Rule::update(cell(i), careful);
  }
}

/// A rule with `chance` has one generation in a pass, so its rows start at the first cell of a group.
template <class Rule>
BIOTA_INLINE void update_row(const RowUpdate<Rule>& row, const Numbers& numbers, i64 count) {
  ChanceNumbers<Rule> drawn;
  if constexpr (ChanceNumbers<Rule>::are_drawn) {
    for (i64 first = 0; first < count; first += drawn.cells) {
      for (i32 i = 0; i < Rule::chances; ++i)
        draw_chance_numbers(chance_key(row.key, Rule::sites[i]), row.xs[first], row.y, drawn.values[i]);
      update_run<Rule>(row, numbers, drawn, first, min(drawn.cells, count - first) / Rule::block);
    }
  } else {
    update_run<Rule>(row, numbers, drawn, 0, count / Rule::block);
  }
}

template <class Rule>
class ArrayTile {
 public:
  BIOTA_INLINE ArrayTile(const AdvanceParams& params, Tile tile)
      : params_(params), tile_(tile), width_(round_up(min<i64>(Rule::strip, params.grid.width - tile.x), Rule::block)) {
    if constexpr (Rule::uses_coordinates) {
      for (i64 i = 0; i < width_ + 2 * Rule::halo; ++i) xs_[i] = i32(wrap(tile.x - Rule::halo + i, params.grid.width));
      for (i32 i = 0; i < params.generations; ++i) keys_[i] = derive_key(params.key, params.step + i);
    }
  }

  /// Watching every generation for NaN would cost a tenth of the time. So only the last is looked at, and if a value
  /// has turned by then, the pass is made again to find when.
  BIOTA_INLINE void run() {
    for (bool watches_all = false;; watches_all = true) {
      advance(watches_all);
      if (watches_all || !has_turned_) return;
    }
  }

 private:
  BIOTA_INLINE void advance(bool watches_all) {
    const i32 last = params_.generations - 1;
    const i64 lead = i64(last) * Rule::reach_y;
    for (i64 front = tile_.y - lead; front < tile_.y + tile_.rows + lead; ++front) {
      for (i32 generation = 0; generation <= last; ++generation) {
        const i64 y = front - i64(generation) * Rule::reach_y;
        if (y < tile_.y - i64(last - generation) * Rule::reach_y) break;
        if (Rule::depth > 1) prefetch(front + Rule::reach_y + 1, front - lead + 1, generation);
        advance_row(generation, y, generation == last, watches_all);
      }
    }
  }

  static constexpr i32 ring_rows = 2 * Rule::reach_y + 1;
  static constexpr i64 ring_margin = round_up(Rule::reach_x, Rule::block);
  static constexpr i64 ring_columns = Rule::strip + 2 * Rule::halo + 2 * ring_margin;
  static constexpr i64 ring_row_bytes = ring_columns * Rule::cell_bytes;

  BIOTA_INLINE u8* ring_row(i32 generation, i64 y) {
    return rings_ + (generation * ring_rows + u32(y - tile_.y + params_.grid.margin_y) % ring_rows) * ring_row_bytes;
  }

  /// Each generation prefetches part of the grid's next row, so that memory is busy throughout the pass.
  BIOTA_INLINE void prefetch(i64 from_y, i64 to_y, i32 generation) const {
    const i64 share = ceil_divide(width_ + 2 * Rule::halo, params_.generations);
    const i64 x = tile_.x - Rule::halo + generation * share;
    const u8* to = params_.to;
    Rule::Fields::prefetch(grid_row(params_.grid, params_.from, x, from_y), share);
    Rule::Fields::prefetch(grid_row(params_.grid, to, x, to_y), share);
  }

  BIOTA_INLINE void advance_row(i32 generation, i64 y, bool last, bool watches_all) {
    const Geometry& grid = params_.grid;
    const i64 halo = last ? 0 : Rule::halo;
    const i64 x = tile_.x - halo;
    const i64 count = width_ + 2 * halo;

    RowUpdate<Rule> row;
    for (i32 i = 0; i < ring_rows; ++i) {
      const i64 source = y + i - Rule::reach_y;
      row.from[i] = generation == 0 ? params_.from + grid.row_offset(source) : ring_row(generation - 1, source);
    }
    row.from_columns = generation == 0 ? grid.columns : ring_columns;
    row.from_origin = generation == 0 ? grid.margin_x + x : ring_margin + Rule::halo - halo;
    row.to = last ? grid_row(grid, params_.to, x, y) : ArrayRow<u8>{ring_row(generation, y), ring_columns, ring_margin};
    row.key = keys_[generation];
    row.xs = Rule::uses_coordinates ? xs_ + Rule::halo - halo : xs_;
    row.y = Rule::uses_coordinates ? i32(grid.row_in_whole(y)) : 0;
    row.generation = generation_number(params_.step + generation);

    if (!row_updates<Rule>(grid, y)) return Rule::Fields::copy(row.source(0), row.to, 0, count);
    update_row<Rule>(row, params_.numbers, count);
    // Only the tile's own cells count, since the outermost of its halo are not valid.
    if (params_.non_finite != nullptr && (last || watches_all) && u64(y - tile_.y) < u64(tile_.rows)) {
      const i64 end = halo + min<i64>(Rule::strip, grid.width - tile_.x);
      if (watches_all) {
        Rule::Fields::watch(row.source(0), row.to, halo, end, params_.non_finite, params_.step + generation + 1);
      } else if (Rule::Fields::any_non_finite(row.to, width_)) {
        has_turned_ |= Rule::Fields::any_turns(grid_row(grid, params_.from, x, y), row.to, 0, end);
      }
    }
    if constexpr (!Rule::cyclic_x) {
      Rule::Fields::copy(row.source(0), row.to, 0, -x);
      Rule::Fields::copy(row.source(0), row.to, grid.width - x, count);
    }
  }

  const AdvanceParams& params_;
  Tile tile_;
  i64 width_;
  bool has_turned_ = false;
  RandomKey keys_[Rule::depth] = {};
  i32 xs_[Rule::uses_coordinates ? Rule::strip + 2 * Rule::halo : 1] = {};
  alignas(64) u8 rings_[(Rule::depth - 1) * ring_rows * ring_row_bytes + 1] = {};
};

template <class Rule>
BIOTA_INLINE void advance_arrays(const AdvanceParams& params, u64 index) {
  for_active_rows<Rule>(params, index, [&](Tile tile) { ArrayTile<Rule>(params, tile).run(); });
}

}  // namespace biota::kernels
