#include "dsl/cell/sum_methods.hpp"

#include <limits>

namespace biota::dsl::cell {
namespace {

using kernels::ceil_divide;
using kernels::tile_unit;
using kernels::TileAxis;

bool can_be_transformed(i32 length) {
  for (const i32 factor : {2, 3, 5}) {
    while (length % factor == 0) length /= factor;
  }
  return length == 1;
}

/// For each value of a line, in the time of a split into four or less.
i64 cost_of_line(i32 length) {
  constexpr i64 for_loading_and_storing = 6;
  i64 cost = for_loading_and_storing;
  for (; length > 1; length /= kernels::radix_of(length)) cost += kernels::radix_of(length) == 5 ? 2 : 1;
  return cost;
}

/// A cyclic axis that is itself a length needs no halo. `together` tiles share a transform.
TileAxis tiles_along(const Axis& axis, i32 reach, i32 unit, i64 together) {
  if (axis.cyclic) reach = static_cast<i32>(std::min<i64>(reach, axis.size / 2));
  const auto lead = static_cast<i32>(kernels::round_up(reach, unit));
  TileAxis best{};
  i64 least = std::numeric_limits<i64>::max();
  for (i32 length = tile_unit; length <= kernels::longest_tile; length += tile_unit) {
    const TileAxis tiles = axis.cyclic && length == axis.size
                               ? TileAxis{length, 0, length}
                               : TileAxis{length, lead, (length - lead - reach) / unit * unit};
    if (tiles.kept <= 0 || !can_be_transformed(length)) continue;
    const i64 cost = ceil_divide(axis.size, together * tiles.kept) * length * cost_of_line(length);
    if (cost >= least) continue;
    least = cost;
    best = tiles;
  }
  return best;
}

}  // namespace

bool is_added_in_turn(const Weights& weights) {
  // With about this many, the two ways take the same time on a CPU.
  constexpr i64 most_cells = 81;
  constexpr i32 farthest = 8;
  const Offset reach = reach_of(weights);
  return cells_in(weights) <= most_cells && std::max(reach.x, reach.y) <= farthest;
}

double Convolution::cost() const {
  constexpr double instructions_of_split = 3;
  return instructions_of_split * float_bytes() *
         static_cast<double>(cost_of_line(along_x.length) + cost_of_line(along_y.length));
}

Convolution convolution_for(const Shape& shape, std::shared_ptr<const Weights> weights, Precision precision) {
  const Offset reach = reach_of(*weights);
  return {std::move(weights), precision, tiles_along(shape.x, reach.x, tile_unit, 2),
          tiles_along(shape.y, reach.y, 1, 1)};
}

i32 folded(i32 offset, const Axis& axis) {
  return axis.cyclic ? static_cast<i32>(kernels::wrap(offset + axis.size / 2, axis.size) - axis.size / 2) : offset;
}

}  // namespace biota::dsl::cell
