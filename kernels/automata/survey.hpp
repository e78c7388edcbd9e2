// Where the cells that are not blank are, how many there are, and a digest of them; and moving them to another grid.
#pragma once

#include "kernels/automata/geometry.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels {

/// Equal states have equal digests on one engine, even if its grid has grown between them.
struct Digest {
  u64 first = 0;
  u64 second = 0;

  /// The order of the calls does not matter, and blank cells change nothing.
  BIOTA_INLINE void add(u64 bits, u64 place, i64 y) {
    const auto mix = [](u64 word) {
      word = (word ^ word >> 32) * 0xD6E8FEB86659FD93;
      word = (word ^ word >> 32) * 0xD6E8FEB86659FD93;
      return word ^ word >> 32;
    };
    const u64 salt = mix(place * 0x9E3779B97F4A7C15 + mix(u64(y)));
    first += bits == 0 ? 0 : mix(bits ^ salt);
    second += bits == 0 ? 0 : mix(mix(bits) + salt);
  }
};

struct Survey {
  /// The bounds: columns and rows from the first up to, but without, the second.
  i64 x0 = i64(1) << 62;
  i64 x1 = 0;
  i64 y0 = i64(1) << 62;
  i64 y1 = 0;
  i64 count = 0;
  Digest digest;

  BIOTA_INLINE void include(i64 left, i64 right, i64 y) {
    x0 = min(x0, left);
    x1 = max(x1, right);
    y0 = min(y0, y);
    y1 = max(y1, y + 1);
  }

  BIOTA_INLINE void add(const Survey& part) {
    if (part.count > 0) include(part.x0, part.x1, part.y0);
    y1 = max(y1, part.y1);
    count += part.count;
    digest = {digest.first + part.digest.first, digest.second + part.digest.second};
  }
};

constexpr i64 survey_rows = 32;

struct SurveyParams {
  Geometry grid;
  const u8* cells;
  /// All outside these bounds is blank.
  i64 x0;
  i64 x1;
  i64 y0;
  i64 y1;
  bool with_digest;
  /// Where the grid's corner is in the model. Its x changes only by multiples of 256.
  i64 corner_x;
  i64 corner_y;
  /// For each `survey_rows` rows.
  Survey* results;
};

/// Each team of threads surveys `survey_rows` rows, a group of cells at a time. `Cells` sets the size of a group.
template <class Cells>
BIOTA_INLINE void survey_cells(const SurveyParams& params, u64 index) {
  const Geometry grid = params.grid;
  const i64 bottom = params.y0 + i64(index / team_size) * survey_rows;
  const i64 first_group = params.x0 / Cells::group + i64(index % team_size);
  Survey found;
  for (i64 y = bottom; y < min(bottom + survey_rows, params.y1); ++y) {
    const u8* row = params.cells + grid.row_offset(y);
    i64 lowest = -1;
    i64 highest = -1;
    for (i64 group = first_group; group * Cells::group < params.x1; group += team_size) {
      if (params.with_digest)
        Cells::digest(grid, row, group, params.corner_x + group * Cells::group, params.corner_y + y, found.digest);
      const i32 count = Cells::count_marked(grid, row, group);
      found.count += count;
      lowest = count > 0 && lowest < 0 ? group : lowest;
      highest = count > 0 ? group : highest;
    }
    if (lowest < 0) continue;
    i64 left = lowest * Cells::group;
    i64 right = min((highest + 1) * Cells::group, grid.width);
    while (left < found.x0 && Cells::is_blank(grid, row, left)) ++left;
    while (right > found.x1 && Cells::is_blank(grid, row, right - 1)) --right;
    found.include(left, right, y);
  }
  const auto least = [](i64 a, i64 b) { return min(a, b); };
  const auto most = [](i64 a, i64 b) { return max(a, b); };
  const auto sum = [](auto a, auto b) { return a + b; };
  const Survey all{
      fold_team(found.x0, least),  fold_team(found.x1, most),
      fold_team(found.y0, least),  fold_team(found.y1, most),
      fold_team(found.count, sum), {fold_team(found.digest.first, sum), fold_team(found.digest.second, sum)}};
  if (index % team_size == 0) params.results[index / team_size] = all;
}

struct MoveParams {
  Geometry from_grid;
  const u8* from;
  Geometry to_grid;
  u8* to;
  /// The columns to move, and the first row.
  i64 x0;
  i64 x1;
  i64 y0;
  /// A multiple of 256, so that words stay whole.
  i64 dx;
  i64 dy;
};

/// Each team of threads moves one row.
template <class Cells>
BIOTA_INLINE void move_row(const MoveParams& params, u64 index) {
  const i64 y = params.y0 + i64(index / team_size);
  const auto* from = reinterpret_cast<const u32*>(params.from + params.from_grid.row_offset(y));
  auto* to = reinterpret_cast<u32*>(params.to + params.to_grid.row_offset(y + params.dy));
  for (i32 line = 0; line < Cells::lines; ++line) {
    const WordSpan source = Cells::span(params.from_grid, line, params.x0, params.x1);
    const i64 shift =
        Cells::span(params.to_grid, line, params.x0 + params.dx, params.x1 + params.dx).first - source.first;
    for (i64 word = source.first + i64(index % team_size); word < source.end; word += team_size)
      to[word + shift] = from[word];
  }
}

}  // namespace biota::kernels
