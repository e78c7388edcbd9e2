// The engine of a pattern. Where its universe is unbounded, the cells are kept in a rectangle that is moved and grown
// before any live cell can reach its edge.
#pragma once

#include "dsl/cell/graph.hpp"
#include "host/automata/engine.hpp"
#include "host/patterns/universe.hpp"

namespace biota::host::patterns {

constexpr i64 longest_grid_side = i64{1} << 30;

/// It is blank, with room for cells within `room`.
automata::CellEngine make_growing_grid(const Universe& universe, const Box& room, const device::Backend& backend);

/// How the kernels of a universe are planned: an unbounded side as a long one, so that they serve as it grows.
automata::Shape planned_shape(const Universe& universe);
/// The rule for a dense grid of that shape.
dsl::cell::Automaton automaton_of(const Universe& universe);

}  // namespace biota::host::patterns
