// Builds a Graph, folding constants, sharing equal nodes and simplifying on the way.
// No rewrite changes a result: float operations are never reordered.
#pragma once

#include <map>
#include <optional>

#include "dsl/cell/graph.hpp"

namespace biota::dsl::cell {

class Builder {
 public:
  /// Past this the system's compiler would take minutes.
  static constexpr int max_nodes = 100'000;

  NodeId constant(Type type, Value value);
  NodeId constant(bool value) { return constant(Type::boolean, Value::of(value)); }
  NodeId constant(i32 value) { return constant(Type::integer, Value::of(value)); }
  NodeId read(int field, Type type, Offset offset);
  NodeId noise(NodeId call);
  NodeId look_up(std::vector<i32> table, NodeId index);
  NodeId sum(NeighbourhoodSum sum);

  /// Of the int comparisons only `equal` and `less` are left in the graph.
  NodeId apply(Op op, std::vector<NodeId> operands);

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

}  // namespace biota::dsl::cell
