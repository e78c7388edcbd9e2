// The cell IR: what one cell computes, as a graph without branches or loops.
//
// Every automaton language is lowered to it, so the later passes know no source language. With no control flow, the
// same graph can be run for many cells at once, in the lanes of a vector or the bits of a word.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>

#include "dsl/cell/op.hpp"
#include "dsl/cell/reducer.hpp"
#include "dsl/cell/shape.hpp"

namespace biota::dsl::cell {

using NodeId = int;

struct Node {
  /// `noise` has one operand: how many calls came before it in this cell and generation.
  /// `look_up` has one too: an index that lies within the graph's table number `field`.
  /// `sum` has none. It is the graph's neighbourhood sum number `field`.
  /// `chance` has one, the probability. `field` is its site, which no other node has.
  /// `coordinate` has none. `field` is a Coordinate, and `value` the highest that it can be.
  /// `priority` has none. It is that of the cell's request to swap.
  /// `wins` has one: whether a request of the cell at `offset` touches this cell. It says whether that outranks the
  /// requests of all the graph's other such nodes.
  /// `parameter` has none. It is the automaton's parameter number `field`, and `value` holds its bounds.
  enum class Kind : u8 { constant, read, noise, apply, look_up, sum, chance, coordinate, priority, wins, parameter };

  Kind kind = Kind::constant;
  Type type = Type::integer;
  Op op = Op::add;
  Value value;
  int field = 0;
  Offset offset;
  std::array<NodeId, 3> slots{};

  std::span<const NodeId> operands() const {
    const bool has_one = kind == Kind::noise || kind == Kind::look_up || kind == Kind::chance || kind == Kind::wins;
    return std::span(slots).first(kind == Kind::apply ? info(op).arity : has_one ? 1 : 0);
  }
  bool is(Coordinate wanted) const { return kind == Kind::coordinate && field == static_cast<int>(wanted); }
  bool is_random() const {
    return kind == Kind::noise || kind == Kind::chance || kind == Kind::priority || kind == Kind::wins;
  }
  /// Of an int parameter: the least and the most that any run has.
  std::pair<i32, i32> bounds() const { return {static_cast<i32>(value.bits >> 32), value.as_int()}; }
  /// In either precision.
  bool is(Op wanted) const { return kind == Kind::apply && on_doubles(op) == wanted; }

  friend auto operator<=>(const Node&, const Node&) = default;
};

struct NeighbourhoodSum;

/// Operands come before their users, and every node is used.
struct Graph {
  std::vector<Node> nodes;
  std::vector<NodeId> outputs;
  std::vector<std::vector<i32>> tables;
  std::vector<NeighbourhoodSum> sums;

  int size() const { return static_cast<int>(nodes.size()); }
};

/// Cells along a row, relative to some cell, that have one weight. That is never 0.
struct RowRun {
  i32 y;
  i32 first_x;
  i32 last_x;
  f64 weight = 1;

  i32 cells() const { return last_x - first_x + 1; }
  /// For a sum of ints.
  i32 whole_weight() const { return static_cast<i32>(weight); }

  friend auto operator<=>(const RowRun&, const RowRun&) = default;
};

using Weights = std::vector<RowRun>;

/// The weighted total of an int or a float over the cells of a neighbourhood. Ints wrap. Each strategy has its own way
/// to compute it, but floats are bound by sum_methods.hpp.
struct NeighbourhoodSum {
  /// One output, from a cell's own fields. It has no noise and no sums.
  Graph summand;
  std::shared_ptr<const Weights> weights;
  /// The summand of a cell that holds the defaults.
  Value past_rim;
  /// As for a pattern, the stored margins are known to hold the defaults, so they may be read like a rim.
  bool reads_blank_margins = false;

  Type type() const { return summand.nodes[summand.outputs[0]].type; }
};

/// A statistic of the grid.
struct Measure {
  Reducer reducer = Reducer::sum;
  /// One output, an int or a float. It has no sums, and nothing random.
  Graph value;

  bool is_real() const { return value.nodes[value.outputs[0]].type == Type::real; }
  bool is_extreme() const { return reducer == Reducer::min || reducer == Reducer::max; }
};

/// All that the back ends know of an automaton.
struct Automaton {
  Shape shape;
  /// An output for each field: its value in the next generation.
  Graph updater;
  /// One output: the colour.
  Graph mapper;
  /// If there are any, the updater has one more output, which is an index here: the cell that it asks to swap with.
  std::vector<Offset> swap_targets;
  std::vector<Measure> measures;
  /// This run's values, for the updater and the measures: see parameters.hpp.
  std::vector<Value> parameters;
};

/// How far the graph reads along each axis.
Offset reach_of(const Graph& graph);
Offset reach_of(const Weights& weights);

i64 cells_in(const Weights& weights);

/// Roughly, machine instructions for one cell. The graph has no sums.
int cost_of(const Graph& graph);

/// Whether it draws random numbers or asks for coordinates, so that equal neighbourhoods may give different results.
bool depends_on_coordinates(const Graph& graph);

/// Whether a generation follows from the one before it alone, so that a state that comes again has the same future.
bool is_autonomous(const Automaton& automaton);

/// Of a `coordinate` node, in print and in kernel source.
std::string_view coordinate_name(const Node& node);

/// The result of an `apply` node, given the values of the nodes before it.
Value evaluate(const Node& node, std::span<const Value> values);

std::string to_string(const Graph& graph, const Shape& shape);

}  // namespace biota::dsl::cell
