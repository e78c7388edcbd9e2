// Puts cells into a Tree.
#pragma once

#include "host/automata/engine.hpp"
#include "host/sparse/tree.hpp"

namespace biota::host::sparse {

/// Calls `visit(x, y, x0, x1, row)` for each square of that level that the stroke crosses: the square's place, and the
/// stroke's columns and row within it.
template <class Visit>
void visit_pieces(const automata::Stroke& stroke, int level, const Visit& visit) {
  const i64 side = i64{1} << level;
  const i64 y = stroke.y + lattice_rise;
  for (i64 x = stroke.x0; x < stroke.x1; x = (x | (side - 1)) + 1) {
    const i64 first = x & (side - 1);
    visit(x >> level, y >> level, static_cast<int>(first), static_cast<int>(std::min(first + stroke.x1 - x, side)),
          static_cast<int>(y & (side - 1)));
  }
}

/// Throws OutOfMemory unless there is room for the squares of that format that the longest stroke crosses.
void require_room_for(std::span<const automata::Stroke> strokes, const SquareFormat& format);

/// A later stroke covers an earlier one.
Tree painted(const Tree& tree, std::span<const automata::Stroke> strokes);

/// Makes a tree from the rows of a box, which come upward, in the RowFormat of one field.
class TreeBuilder {
 public:
  TreeBuilder(Forest& forest, const Box& box, bool has_two_states);

  void add_row(i64 y, std::span<const u8> row);
  Tree finish();

 private:
  void finish_band();

  Forest& forest_;
  Box box_;
  bool has_two_states_;
  /// The leaves that the present row crosses, and the place of the first.
  std::vector<u32> band_;
  i64 band_x_;
  i64 band_y_ = 0;
  std::vector<PlacedSquare> leaves_;
};

}  // namespace biota::host::sparse
