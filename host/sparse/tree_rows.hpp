// Reads the near part of a Tree by rows, at a cost that goes by the live area that is read.
#pragma once

#include <bit>

#include "host/automata/engine.hpp"
#include "host/sparse/tree.hpp"

namespace biota::host::sparse {

/// The squares with live cells that lie side by side, from the left.
using BandVisitor = std::function<void(std::span<const PlacedSquare> band)>;
/// Those of that level that meet the box. The bands come upward, unless `top_first`.
void visit_bands(const Tree& tree, int level, const Box& box, bool top_first, const BandVisitor& visit);

/// A row of a leaf that has live cells.
struct LeafRow {
  /// Of its first cell, in the model.
  i64 x;
  i64 y;
  const u32* leaf;
  int row;
  /// Only those within the box.
  u32 marks;
};

/// In the order of the cells, with rows upward unless `top_first`.
template <class Visit>
void visit_leaf_rows(const Tree& tree, const Box& box, bool top_first, const Visit& visit) {
  const SquareFormat format = tree.forest->format();
  const auto below = [&](i64 x) { return static_cast<u32>((u64{1} << std::clamp<i64>(x, 0, format.side())) - 1); };
  visit_bands(tree, format.level, box, top_first, [&](std::span<const PlacedSquare> band) {
    for (int i = 0; i < format.side(); ++i) {
      const int row = top_first ? format.side() - 1 - i : i;
      const i64 y = band[0].y * format.side() + row - lattice_rise;
      if (y < box.y0 || y >= box.y1) continue;
      for (const PlacedSquare& square : band) {
        const u32* leaf = tree.forest->cells(square.id);
        const i64 x = square.x * format.side();
        u32 marks = format.marks(leaf, row);
        if (x < box.x0 || x + format.side() > box.x1) marks &= below(box.x1 - x) & ~below(box.x0 - x);
        if (marks != 0) visit(LeafRow{x, y, leaf, row, marks});
      }
    }
  });
}

/// Calls `visit(place, pair)` with what the cells add to the 32-bit words `place` and `place` + 1 of a row in RowFormat
/// that starts at `x0`.
template <class Visit>
void visit_words(const SquareFormat& format, const LeafRow& row, i64 x0, bool has_two_states, const Visit& visit) {
  const i64 column = row.x - x0;
  if (has_two_states)
    return column < 0 ? visit(0, row.marks >> -column) : visit(column / 32, u64{row.marks} << column % 32);
  for (u32 left = row.marks; left != 0; left &= left - 1)
    visit(column + std::countr_zero(left), format.get(row.leaf, std::countr_zero(left), row.row));
}

/// Is given live cells of one state. Two strokes may touch.
using RunVisitor = std::function<void(const automata::Stroke&)>;
void visit_runs(const Tree& tree, const Box& box, bool top_first, const RunVisitor& visit);

/// As CellStore::window, for cells of that one field.
std::unique_ptr<automata::Rows> window_on(const Tree& tree, const Box& box, bool flipped,
                                          const dsl::cell::Field& field);

}  // namespace biota::host::sparse
