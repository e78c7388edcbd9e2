// Many small grids at once, with a bit of each word to each grid.
//
// A cell is then a word for each plane, and its neighbours are other words, so nothing is shifted and no lane is wasted
// on a halo. Words lie by row, column, plane and then group of grids. On the CPU a word is a SIMD register, and there
// is one group; on CUDA adjacent threads take adjacent groups. Margins are as in geometry.hpp.
//
// A Rule's `advance(cells)` updates `rows` cells of a column, which share the gates that they have in common. Its
// *inputs* are the bits of a run's parameters, so each grid can have a rule of its own.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels {

struct LaneParams {
  i32 width;
  i32 height;
  i32 margin_x;
  i32 margin_y;
  i32 groups;
  void* from;
  void* to;
  /// A word for each input that is the same all over a grid, and then each group.
  const void* inputs;

  BIOTA_INLINE i64 columns() const { return width + 2 * margin_x; }
  /// Counted in cells.
  BIOTA_INLINE i64 place(i64 x, i64 y) const { return (y + margin_y) * columns() + x + margin_x; }
};

template <class Word, i32 planes>
struct LaneCells {
  const Word* from;
  Word* to;
  const Word* inputs;
  i64 row_words;
  i64 groups;

  BIOTA_INLINE Word read(i32 plane, i32 dx, i32 dy) const {
    return from[dy * row_words + (dx * planes + plane) * groups];
  }
  BIOTA_INLINE Word input(i32 number) const { return inputs[number * groups]; }
  BIOTA_INLINE void write(i32 plane, i32 dy, Word value) const { to[dy * row_words + plane * groups] = value; }
};

/// On the CPU an index is a band of rows, and on CUDA one column and group of it. The last band overlaps the one
/// before it if the rows do not divide evenly, and writes the same values there.
template <class Word, class Rule>
BIOTA_INLINE void advance_lanes(const LaneParams& params, u64 index) {
  const i64 groups = on_cuda ? params.groups : 1;
  const u32 column = on_cuda ? u32(index) / u32(groups) : 0;
  const i32 first = i32(column % u32(params.width));
  const i32 y = min(i32(on_cuda ? column / u32(params.width) : index) * Rule::rows, params.height - Rule::rows);
  for (i32 x = first; x < (on_cuda ? first + 1 : params.width); ++x) {
    const i64 group = on_cuda ? u32(index) % u32(groups) : 0;
    const i64 word = params.place(x, y) * Rule::planes * groups + group;
    Rule::advance(LaneCells<Word, Rule::planes>{
        static_cast<const Word*>(params.from) + word, static_cast<Word*>(params.to) + word,
        static_cast<const Word*>(params.inputs) + group, params.columns() * Rule::planes * groups, groups});
  }
}

/// Renews the margins of `to` on its cyclic axes, with a launch index for each stored row and group.
template <class Word, class Rule>
BIOTA_INLINE void wrap_lanes(const LaneParams& params, u64 index) {
  const i64 groups = on_cuda ? params.groups : 1;
  const i64 y = i64(u32(index) / u32(groups)) - params.margin_y;
  const i64 source_y = Rule::cyclic_y && u64(y) >= u64(params.height) ? wrap(y, params.height) : y;
  Word* words = static_cast<Word*>(params.to) + u32(index) % u32(groups);
  const auto renew = [&](i64 x, i64 source_x) {
    for (i32 plane = 0; plane < Rule::planes; ++plane)
      words[(params.place(x, y) * Rule::planes + plane) * groups] =
          words[(params.place(source_x, source_y) * Rule::planes + plane) * groups];
  };
  for (i64 x = 0; x < params.width && source_y != y; ++x) renew(x, x);
  for (i64 i = 0; i < params.margin_x; ++i) {
    renew(-1 - i, Rule::cyclic_x ? params.width - 1 - (i < params.width ? i : i % params.width) : -1 - i);
    renew(params.width + i, Rule::cyclic_x ? (i < params.width ? i : i % params.width) : params.width + i);
  }
}

}  // namespace biota::kernels
