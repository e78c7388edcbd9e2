// How many cells a Tree has and where they are, at a cost that goes by its different squares.
#pragma once

#include "base/big_int.hpp"
#include "host/sparse/tree.hpp"

namespace biota::host::sparse {

/// As a Box, of any size.
struct Extent {
  BigInt x0;
  BigInt y0;
  BigInt x1;
  BigInt y1;

  static Extent of(const Box& box) { return {box.x0, box.y0, box.x1, box.y1}; }
  /// Nothing unless it lies within the near part of a tree.
  std::optional<Box> near() const;
};

/// At most Node::countless.
u64 small_population(const Forest& forest, Id id, int level);
BigInt population_of(const Tree& tree);

/// Of the live cells, in the model's coordinates. It is all zeros if there are none.
Extent extent_of(const Tree& tree);

/// How many of its squares of that level have live cells.
f64 count_squares(const Tree& tree, int level);

}  // namespace biota::host::sparse
