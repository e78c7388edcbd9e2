#include "dsl/cell/graph.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace biota::dsl::cell {

Offset reach_of(const Graph& graph) {
  Offset reach;
  for (const Node& node : graph.nodes) {
    reach = farthest(reach, {std::abs(node.offset.x), std::abs(node.offset.y)});
    if (node.kind == Node::Kind::sum) reach = farthest(reach, reach_of(*graph.sums[node.field].weights));
  }
  return reach;
}

Offset reach_of(const Weights& weights) {
  Offset reach;
  for (const RowRun& run : weights) reach = farthest(reach, {std::max(-run.first_x, run.last_x), std::abs(run.y)});
  return reach;
}

i64 cells_in(const Weights& weights) {
  i64 cells = 0;
  for (const RowRun& run : weights) cells += run.cells();
  return cells;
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
      case Node::Kind::parameter: text += fmt::format("parameter{}", node.field); break;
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
    constexpr std::size_t most_shown = 64;
    for (const RowRun& run : std::span(*sum.weights).first(std::min(sum.weights->size(), most_shown)))
      text += fmt::format(" [{}..{}, {}]{}", run.first_x, run.last_x, run.y,
                          run.weight == 1 ? "" : fmt::format(" x {}", run.weight));
    if (sum.weights->size() > most_shown) text += fmt::format(" and more, {} cells in all", cells_in(*sum.weights));
    text += '\n' + to_string(sum.summand, shape);
  }
  return text;
}

}  // namespace biota::dsl::cell
