// Planning decides how an automaton runs on a target: by which strategy, and in tiles of what shape.
//
// Each strategy that can run the automaton offers a plan with an estimated cost, and the cheapest is taken. The choice
// affects speed only, never a result.
#pragma once

#include <memory>

#include "base/target.hpp"
#include "dsl/cell/graph.hpp"
#include "dsl/cell/layout.hpp"
#include "dsl/cell/strategy.hpp"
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
  /// The rows that share a SIMD register: see kernels/automata/words.hpp.
  int rows_in_word = 1;
  /// Whether each phase of the planes has a loop of its own: see kernels/automata/planes_cpu.hpp.
  bool by_phase = false;

  bool operator==(const Tiling&) const = default;
};

/// Departures from the tiling that the cost models choose. They are followed as far as the strategy allows.
struct TilingHints {
  enum class Width { usual, narrow, wide };

  /// Generations in a pass, or 0 for the usual number.
  int depth = 0;
  Width width = Width::usual;
};

struct Plan {
  std::shared_ptr<const Strategy> strategy;
  Target target;
  Precision precision = Precision::double_precision;
  /// How far a substep reads, and a measure.
  Offset reach;
  Offset measure_reach;
  /// The automaton's fields come first. Any after them are for swaps, or the strategy's own.
  Layout layout;
  /// The graphs that make a generation, each from the result of the one before: the automaton's updater without its
  /// sums, and then any that its swaps need.
  std::vector<Graph> substeps;
  /// What strategies are compared by: the time to update one cell, in instructions of a vectorised loop over ints.
  double cost = 1;
  /// Roughly, the instructions of that which `advance` executes, at one lane for each.
  double cell_cost = 1;
  /// The values that each field may hold. The kernels are right for no others.
  std::vector<Range> ranges;
  /// A limit on the tiling's depth.
  int deepest = 1;
  Tiling tiling;

  bool is_on_planes() const { return layout.kind == Layout::Kind::planes; }
  /// How far beyond the grid's edges the cells must be up to date.
  Offset margins() const { return farthest({tiling.depth * reach.x, tiling.depth * reach.y}, measure_reach); }
};

/// One for each strategy that can run the automaton. `initial` holds the values that each field has now, rim included.
/// A pass looks at most `deepest_halo` rows away, if one generation does.
std::vector<Plan> possible_plans(const Automaton& automaton, const std::vector<Range>& initial, const Target& target,
                                 i64 deepest_halo = 1 << 30);

/// The cheapest of those.
Plan make_plan(const Automaton& automaton, const std::vector<Range>& initial, const Target& target,
               i64 deepest_halo = 1 << 30);

/// The same strategy, in other tiles.
Plan retiled(const Shape& shape, Plan plan, TilingHints hints);

kernels::Geometry geometry_of(const Shape& shape, const Plan& plan);

/// One line, such as "1 bit plane, 9 gates, 32 generations a pass".
std::string describe(const Plan& plan);

/// The graphs, the plan and its circuit, for people to read.
std::string explain(const Automaton& automaton, const Plan& plan);

}  // namespace biota::dsl::cell
