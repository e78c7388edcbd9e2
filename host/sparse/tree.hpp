// A whole pattern as one square of a Forest, with the origin in its middle.
#pragma once

#include "dsl/cell/shape.hpp"
#include "host/sparse/forest.hpp"

namespace biota::host::sparse {

using dsl::cell::Box;

/// The row y of the model is row y + 1 of the lattice of squares, which is where macrocell files have theirs.
constexpr i64 lattice_rise = 1;

/// It is good until its forest is next collected.
struct Tree {
  /// A node in either format of leaf.
  static constexpr int least_level = kernels::plane_square_level + 1;
  /// The coordinates of a tree of at most this level fit an i64, with room for arithmetic.
  static constexpr int near_level = 61;

  Forest* forest = nullptr;
  Id root = 0;
  int level = least_level;

  /// One level higher, with the same cells.
  Tree widened() const;
  /// The square of half the side.
  Tree middle() const { return {forest, forest->middle(forest->node(root).quarters, level - 1), level - 1}; }
  /// Whether all outside that is blank.
  bool fits_middle() const;
  /// The least that has the same cells.
  Tree trimmed() const;
  /// As much of it as has coordinates that fit.
  Tree near_part() const { return level > near_level ? middle().near_part() : *this; }

  /// The square of a lower level that is x squares to the right of the origin and y above it. The tree must be near.
  Id square_at(int square_level, i64 x, i64 y) const;
};

/// A square, and its place in squares of its own size.
struct PlacedSquare {
  i64 x;
  i64 y;
  Id id;
};

/// Replaces squares of that level, no two of which have one place.
Tree with_squares(Tree tree, int level, std::vector<PlacedSquare> squares);

// A square of any level from the leaves', and its cells as bytes in rows that are `stride` apart. To be drawn into,
// those must be blank.
Id square_of_bytes(Forest& forest, int level, const u8* bottom_left, i64 stride);
void draw_as_bytes(const Forest& forest, Id id, int level, u8* bottom_left, i64 stride);

}  // namespace biota::host::sparse
