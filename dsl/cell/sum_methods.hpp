// How a neighbourhood sum of floats is added up. That decides its last bits, so it follows from the weights and the
// grid's size alone, and must stay as it is in every release. A sum of ints is exact by any method.
#pragma once

#include "dsl/cell/graph.hpp"
#include "kernels/automata/convolution.hpp"

namespace biota::dsl::cell {

/// If so, each weighted cell is added to 0 in the order of the runs, from the left. If not, it is a convolution.
bool is_added_in_turn(const Weights& weights);

/// A sum as kernels/automata/convolution.hpp makes it.
struct Convolution {
  std::shared_ptr<const Weights> weights;
  /// Of its arithmetic.
  Precision precision = Precision::double_precision;
  kernels::TileAxis along_x{};
  kernels::TileAxis along_y{};

  i32 float_bytes() const { return precision == Precision::single_precision ? 4 : 8; }
  /// Roughly, instructions for each cell of a tile.
  double cost() const;
};

/// In the tiles that take the least work.
Convolution convolution_for(const Shape& shape, std::shared_ptr<const Weights> weights, Precision precision);

/// The nearest offset that leads to the same cell.
i32 folded(i32 offset, const Axis& axis);

}  // namespace biota::dsl::cell
