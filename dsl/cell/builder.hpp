// Builds a Graph, folding constants, sharing equal nodes and simplifying on the way.
// No rewrite changes a result: float operations are never reordered.
#pragma once

#include <functional>
#include <map>
#include <optional>

#include "base/error.hpp"
#include "dsl/cell/graph.hpp"

namespace biota::dsl::cell {

class Builder {
 public:
  /// Past this the system's compiler would take minutes.
  static constexpr int max_nodes = 100'000;
  class TooLarge : public Error {
   public:
    using Error::Error;
  };

  NodeId constant(Type type, Value value);
  NodeId constant(bool value) { return constant(Type::boolean, Value::of(value)); }
  NodeId constant(i32 value) { return constant(Type::integer, Value::of(value)); }
  NodeId read(int field, Type type, Offset offset);
  NodeId noise(NodeId call);
  NodeId chance(i32 site, NodeId probability);
  NodeId coordinate(Coordinate which, const Shape& shape);
  /// The bounds are those of an int.
  NodeId parameter(int number, Type type, std::pair<i32, i32> bounds);
  NodeId priority();
  NodeId wins(Offset asker, NodeId asks);
  NodeId look_up(std::vector<i32> table, NodeId index);
  NodeId sum(NeighbourhoodSum sum);
  /// Whether the cell at that offset lies in the grid, or no more than `spare` outside it.
  NodeId is_within(Offset at, const Shape& shape, Offset spare = {});

  /// Of the int comparisons only `equal` and `less` are left in the graph.
  NodeId apply(Op op, std::vector<NodeId> operands);

  /// A node of another graph, over new operands.
  NodeId copy(const Graph& graph, const Node& node, std::vector<NodeId> operands);

  /// It is good until the next is added.
  const Node& node(NodeId id) const { return nodes_[id]; }
  std::optional<Value> constant_value(NodeId id) const;

  /// The graph of what `outputs` depend on.
  Graph finish(std::vector<NodeId> outputs) const;

 private:
  NodeId intern(const Node& node);
  NodeId logical_not(NodeId id) { return apply(Op::logical_not, {id}); }

  std::optional<NodeId> simplify(Op op, const std::vector<NodeId>& operands);
  std::optional<NodeId> simplify_logic(Op op, NodeId a, NodeId b);
  std::optional<NodeId> simplify_comparison(Op op, NodeId a, NodeId b);
  std::optional<NodeId> simplify_select(NodeId condition, NodeId yes, NodeId no);
  std::optional<NodeId> addend_over(NodeId sum, NodeId base);

  std::vector<Node> nodes_;
  std::vector<std::vector<i32>> tables_;
  std::vector<NeighbourhoodSum> sums_;
  std::map<Node, NodeId> known_;
};

/// Is given a node of a graph that is being built again, and the new ids of the nodes before it. It gives what is to
/// take the node's place, or nothing for a copy.
using Replacement = std::function<std::optional<NodeId>(NodeId id, std::span<const NodeId> earlier)>;

/// Builds a graph again, and gives the new ids of its outputs.
std::vector<NodeId> rebuild(Builder& builder, const Graph& graph, const Replacement& replace = {});

}  // namespace biota::dsl::cell
