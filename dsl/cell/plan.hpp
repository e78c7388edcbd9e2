// Planning decides how an automaton runs on a target: on bit planes or on arrays, and in tiles of what shape.
//
// It runs the other passes, and takes planes if the circuit is estimated to cost less than the graph. Its choices
// affect speed only, never a result.
#pragma once

#include "base/target.hpp"
#include "dsl/cell/circuit.hpp"
#include "dsl/cell/graph.hpp"
#include "dsl/cell/layout.hpp"
#include "dsl/cell/schedule.hpp"
#include "kernels/automata/geometry.hpp"

namespace biota::dsl::cell {

/// A tile is a strip of columns within a band of rows. It is advanced several generations on its own, by also
/// computing a halo around it that its neighbours compute too.
struct Tiling {
  /// The most generations in one pass over memory.
  int depth = 1;
  /// Whether a pass is `depth` generations or one, and nothing between.
  bool fixed_depth = false;
  /// The columns that a tile finishes, and those that it computes on each side of them.
  int strip = 0;
  int halo = 0;
  /// The rows that a tile finishes, or 0 if any number will do.
  int band = 0;
  /// The launch indices that share a tile, and that make up a block.
  int tile_threads = 1;
  int block_threads = 1;
};

struct Pipeline {
  Circuit circuit;
  Schedule schedule;
};

struct Plan {
  Target target;
  Offset reach;
  Layout layout;
  Tiling tiling;
  /// Present for planes.
  std::optional<Pipeline> pipeline;
  /// Roughly, instructions to update one cell, at one lane for each.
  double cell_cost = 1;
  /// The values that each field may hold. The kernels are right for no others.
  std::vector<Range> ranges;
  /// A limit on the tiling's depth.
  int deepest = 1 << 20;
};

/// `initial` holds the values that each field has now, rim included. A pass looks at most `deepest_halo` rows away, if
/// one generation does.
Plan make_plan(const Automaton& automaton, const std::vector<Range>& initial, const Target& target,
               i64 deepest_halo = 1 << 30);

kernels::Geometry geometry_of(const Shape& shape, const Plan& plan);

/// One line, such as "1 bit plane, 9 gates, 32 generations a pass".
std::string describe(const Plan& plan);

/// The graphs, the plan and its circuit, for people to read.
std::string explain(const Automaton& automaton, const Plan& plan);

}  // namespace biota::dsl::cell
