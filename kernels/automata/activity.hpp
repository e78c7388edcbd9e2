// Skipping the parts of a grid that cannot change.
//
// The grid is cut into patches, each a few rows of one strip of columns. A pass computes only the active ones. A patch
// is inactive if nothing within its reach changed in the last pass: the next pass would repeat that one there, and the
// other buffer holds its result already. A pass is many generations, so an oscillator whose period divides it is
// skipped too.
//
// That reasoning holds while each pass is a multiple of the one before. Before a pass of any other length, every
// unsettled patch is made active. A patch is settled once it is known to have been the same in every single generation.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/automata/tile.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels {

struct ActivityParams {
  Geometry grid;
  const u8* before;
  const u8* after;
  /// The patches that were active in this pass, and those that will be in the next.
  ActivePatches now;
  ActivePatches next;
  u8* unsettled;
  bool was_one_generation;
  /// For `activate_patches`: the first patch, and whether the settled ones are made active too.
  i64 first;
  bool all;
};

/// Calls `visit` for each piece of an axis that has some of the cells `from` to `to` - 1.
template <bool cyclic, class Visit>
BIOTA_INLINE void for_each_piece(i64 from, i64 to, i64 size, i64 piece, const Visit& visit) {
  from = cyclic ? from : max<i64>(from, 0);
  to = min(to, cyclic ? from + size : size);
  for (i64 place = cyclic ? wrap(from, size) : from, left = to - from; left > 0;) {
    const u32 number = u32(place) / u32(piece);
    const i64 end = min((number + 1) * piece, size);
    visit(number);
    left -= end - place;
    place = end == size ? 0 : end;
  }
}

template <class Rule>
struct Patch {
  static constexpr i64 reach_x = i64(Rule::depth) * Rule::reach_x;
  static constexpr i64 reach_y = i64(Rule::depth) * Rule::reach_y;

  const ActivityParams& params;
  u32 strip;
  u32 row;

  BIOTA_INLINE Patch(const ActivityParams& given, u64 number)
      : params(given), strip(u32(number) % given.now.strips), row(u32(number) / given.now.strips) {}

  BIOTA_INLINE i64 left() const { return i64(strip) * Rule::strip; }
  BIOTA_INLINE i64 right() const { return min(left() + Rule::strip, params.grid.width); }
  BIOTA_INLINE i64 bottom() const { return i64(row) * params.now.patch_rows; }
  BIOTA_INLINE i64 top() const { return min(bottom() + params.now.patch_rows, params.grid.height); }

  /// Whether this index's share of those columns differs between the buffers.
  BIOTA_INLINE bool differs(i64 x0, i64 x1, i32 lane) const {
    u32 difference = 0;
    for (i64 y = bottom(); y < top() && difference == 0; ++y) {
      const auto* before = reinterpret_cast<const u32*>(params.before + params.grid.row_offset(y));
      const auto* after = reinterpret_cast<const u32*>(params.after + params.grid.row_offset(y));
      for (i32 line = 0; line < Rule::Fields::lines && difference == 0; ++line) {
        const WordSpan span = Rule::Fields::span(params.grid, line, x0, x1);
        for (i64 word = span.first + lane; word < span.end; word += team_size) difference |= before[word] ^ after[word];
      }
    }
    return difference != 0;
  }

  BIOTA_INLINE void activate(bool leftward, bool rightward) const {
    const ActivePatches& next = params.next;
    for_each_piece<Rule::cyclic_y>(
        bottom() - reach_y, top() + reach_y, params.grid.height, next.patch_rows, [&](u32 near_row) {
          store_alike(next.stamp_of(next.strips, near_row), next.pass);
          for_each_piece<Rule::cyclic_x>(
              left() - (leftward ? reach_x : 0), right() + (rightward ? reach_x : 0), params.grid.width, Rule::strip,
              [&](u32 near_strip) { store_alike(next.stamp_of(near_strip, near_row), next.pass); });
        });
  }
};

/// Runs after a pass, with a team of threads for each patch. It stops at the first difference, so a busy patch is
/// quick.
template <class Rule>
BIOTA_INLINE void note_changes(const ActivityParams& params, u64 index) {
  const Patch<Rule> patch(params, index / team_size);
  if (!params.now.is_active(patch.strip, patch.row)) return;
  const i32 lane = i32(index % team_size);
  const i64 edge = min(patch.reach_x, patch.right() - patch.left());
  u32 changes = (edge > 0 && patch.differs(patch.left(), patch.left() + edge, lane) ? 1 : 0) |
                (edge > 0 && patch.differs(patch.right() - edge, patch.right(), lane) ? 2 : 0);
  if (changes == 0 && patch.differs(patch.left(), patch.right(), lane)) changes = 4;
  changes = fold_team(changes, [](u32 a, u32 b) { return a | b; });
  if (lane != 0) return;
  params.unsettled[index / team_size] = changes != 0 || !params.was_one_generation ? 1 : 0;
  if (changes != 0) patch.activate((changes & 1) != 0, (changes & 2) != 0);
}

/// Each launch index is one patch.
template <class Rule>
BIOTA_INLINE void activate_patches(const ActivityParams& params, u64 index) {
  const u64 number = params.first + index;
  if (params.all) params.unsettled[number] = 1;
  if (params.unsettled[number] != 0) Patch<Rule>(params, number).activate(true, true);
}

}  // namespace biota::kernels
