#include "dsl/cell/graph.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace biota::dsl::cell {

Offset reach_of(const Graph& graph) {
  Offset reach;
  for (const Node& node : graph.nodes) {
    reach = {std::max(reach.x, std::abs(node.offset.x)), std::max(reach.y, std::abs(node.offset.y))};
  }
  return reach;
}

int cost_of(const Graph& graph) {
  constexpr int noise_cost = 60;
  constexpr int look_up_cost = 16;
  int cost = static_cast<int>(graph.outputs.size());
  for (const Node& node : graph.nodes) {
    if (node.kind == Node::Kind::read) cost += 1;
    if (node.kind == Node::Kind::noise) cost += noise_cost;
    if (node.kind == Node::Kind::look_up) cost += look_up_cost;
    if (node.kind == Node::Kind::apply) cost += info(node.op).cost;
  }
  return cost;
}

bool uses_noise(const Graph& graph) {
  return std::any_of(graph.nodes.begin(), graph.nodes.end(), [](const Node& n) { return n.kind == Node::Kind::noise; });
}

Value evaluate(const Node& node, std::span<const Value> values) {
  return compute(node.op, {values[node.slots[0]], values[node.slots[1]], values[node.slots[2]]});
}

std::string to_string(const Graph& graph, const Shape& shape) {
  std::string text;
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Node& node = graph.nodes[id];
    text += fmt::format("%{} = ", id);
    switch (node.kind) {
      case Node::Kind::constant: text += kernel_literal(node.type, node.value); break;
      case Node::Kind::noise: text += "noise"; break;
      case Node::Kind::look_up: text += fmt::format("table{}", node.field); break;
      case Node::Kind::apply: text += info(node.op).name; break;
      case Node::Kind::read:
        text += fmt::format("{}[{}, {}]", node.field < shape.field_count() ? shape.fields[node.field].name : "count",
                            node.offset.x, node.offset.y);
        break;
    }
    for (const NodeId operand : node.operands()) text += fmt::format(" %{}", operand);
    text += '\n';
  }
  text += "result";
  for (const NodeId output : graph.outputs) text += fmt::format(" %{}", output);
  return text + '\n';
}

}  // namespace biota::dsl::cell
