// Plans a rule for the small squares of sparse tiles and of HashLife: see kernels/automata/blocks.hpp.
//
// A rule with a small circuit has squares of bit planes, which are advanced many generations at once. Any other has a
// byte to a cell, and plain code for each.
#pragma once

#include "dsl/cell/circuit.hpp"
#include "dsl/cell/graph.hpp"
#include "dsl/cell/range.hpp"

namespace biota::dsl::cell {

/// All that the host need know of a plan to run its kernels.
struct BlockLayout {
  int reach = 1;
  /// The bits of a state.
  int planes = 1;
  int phases = 1;
  bool is_on_planes = false;
  /// Of the first phase.
  int gates = 0;
  /// Roughly, instructions for a generation of one cell.
  double cell_cost = 1;

  /// A tile's side is 2 to this power.
  int tile_level() const;
  /// The most generations in a pass over tiles.
  int depth() const;
};

struct BlockPlan {
  BlockLayout layout;
  /// One of these has an entry for each phase. The graphs of a rule whose reach is past 1 read its sum as field 1.
  std::vector<Circuit> circuits;
  std::vector<Graph> graphs;
  std::optional<Graph> summand;
};

/// The phases take the generations in turn. Each has one field, of the states in `range` from 0, and keeps empty space
/// empty. Past a reach of 1 they read other cells only through one sum, which is the same for all.
BlockPlan plan_blocks(std::span<const Automaton> phases, const Range& range, int reach);

/// Such as "1 bit plane, 9 gates".
std::string describe(const BlockLayout& layout);

}  // namespace biota::dsl::cell
