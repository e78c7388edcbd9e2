#include "dsl/cell/graph.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace biota::dsl::cell {

Offset reach_of(const Graph& graph) {
  Offset reach;
  const auto include = [&](i32 x, i32 y) { reach = farthest(reach, {std::abs(x), std::abs(y)}); };
  for (const Node& node : graph.nodes) {
    include(node.offset.x, node.offset.y);
    if (node.kind != Node::Kind::sum) continue;
    for (const RowRun& run : graph.sums[node.field].runs) include(std::max(-run.first_x, run.last_x), run.y);
  }
  return reach;
}

int cost_of(const Graph& graph) {
  constexpr int noise_cost = 60;
  constexpr int look_up_cost = 16;
  int cost = static_cast<int>(graph.outputs.size());
  for (const Node& node : graph.nodes) {
    if (node.kind == Node::Kind::read || node.kind == Node::Kind::coordinate) cost += 1;
    if (node.is_random()) cost += noise_cost;
    if (node.kind == Node::Kind::look_up) cost += look_up_cost;
    if (node.kind == Node::Kind::apply) cost += info(node.op).cost;
  }
  return cost;
}

bool depends_on_coordinates(const Graph& graph) {
  return std::ranges::any_of(graph.nodes,
                             [](const Node& node) { return node.is_random() || node.kind == Node::Kind::coordinate; });
}

bool is_autonomous(const Automaton& automaton) {
  const auto varies = [](const Node& node) { return node.is_random() || node.is(Coordinate::generation); };
  return automaton.swap_targets.empty() && std::ranges::none_of(automaton.updater.nodes, varies);
}

std::string_view coordinate_name(const Node& node) {
  return node.is(Coordinate::x) ? "x" : node.is(Coordinate::y) ? "y" : "generation";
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
      case Node::Kind::chance: text += fmt::format("chance{}", node.field); break;
      case Node::Kind::coordinate: text += coordinate_name(node); break;
      case Node::Kind::priority: text += "priority"; break;
      case Node::Kind::wins: text += fmt::format("wins[{}, {}]", node.offset.x, node.offset.y); break;
      case Node::Kind::look_up: text += fmt::format("table{}", node.field); break;
      case Node::Kind::sum: text += fmt::format("sum{}", node.field); break;
      case Node::Kind::apply: text += info(node.op).name; break;
      case Node::Kind::read:
        text += fmt::format("{}[{}, {}]", shape.fields[node.field].name, node.offset.x, node.offset.y);
        break;
    }
    for (const NodeId operand : node.operands()) text += fmt::format(" %{}", operand);
    text += '\n';
  }
  text += "result";
  for (const NodeId output : graph.outputs) text += fmt::format(" %{}", output);
  text += '\n';
  for (const NeighbourhoodSum& sum : graph.sums) {
    text += fmt::format("\n# sum{}, over", &sum - graph.sums.data());
    for (const RowRun& run : sum.runs) text += fmt::format(" [{}..{}, {}]", run.first_x, run.last_x, run.y);
    text += '\n' + to_string(sum.summand, shape);
  }
  return text;
}

}  // namespace biota::dsl::cell
