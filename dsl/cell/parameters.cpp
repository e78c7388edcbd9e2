#include "dsl/cell/parameters.hpp"

#include <algorithm>

#include "dsl/cell/builder.hpp"

namespace biota::dsl::cell {
namespace {

bool is_same_graph(const Graph& a, const Graph& b) {
  const auto is_same_sum = [](const NeighbourhoodSum& one, const NeighbourhoodSum& other) {
    return is_same_graph(one.summand, other.summand) && *one.weights == *other.weights &&
           one.past_rim == other.past_rim;
  };
  return a.nodes == b.nodes && a.outputs == b.outputs && a.tables == b.tables &&
         std::ranges::equal(a.sums, b.sums, is_same_sum);
}

}  // namespace

bool has_parameters(const Graph& graph) {
  return std::ranges::count(graph.nodes, Node::Kind::parameter, &Node::kind) > 0;
}

Graph with_values(const Graph& graph, std::span<const Value> parameters, std::optional<Type> only) {
  const auto is_replaced = [&](const Node& node) {
    return node.kind == Node::Kind::parameter && only.value_or(node.type) == node.type;
  };
  if (std::ranges::none_of(graph.nodes, is_replaced)) return graph;
  Builder builder;
  return builder.finish(rebuild(builder, graph, [&](NodeId id, std::span<const NodeId> /*earlier*/) {
    const Node& node = graph.nodes[id];
    return is_replaced(node) ? std::optional(builder.constant(node.type, parameters[node.field])) : std::nullopt;
  }));
}

std::vector<Value> evaluate_outputs(const Graph& graph, std::span<const Value> parameters) {
  std::vector<Value> values(graph.size());
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Node& node = graph.nodes[id];
    values[id] = node.kind == Node::Kind::apply       ? evaluate(node, values)
                 : node.kind == Node::Kind::parameter ? parameters[node.field]
                                                      : node.value;
  }
  std::vector<Value> outputs;
  for (const NodeId output : graph.outputs) outputs.push_back(values[output]);
  return outputs;
}

kernels::Numbers with_parameters(kernels::Numbers numbers, const Automaton& automaton) {
  std::ranges::transform(automaton.parameters, numbers.parameters, &Value::bits);
  return numbers;
}

bool differ_only_in_parameters(const Automaton& a, const Automaton& b) {
  const auto is_same_field = [](const Field& one, const Field& other) {
    return one.type == other.type && one.initial == other.initial;
  };
  const auto is_same_measure = [](const Measure& one, const Measure& other) {
    return one.reducer == other.reducer && is_same_graph(one.value, other.value);
  };
  return a.shape.x == b.shape.x && a.shape.y == b.shape.y && a.shape.precision == b.shape.precision &&
         std::ranges::equal(a.shape.fields, b.shape.fields, is_same_field) && is_same_graph(a.updater, b.updater) &&
         a.swap_targets == b.swap_targets && std::ranges::equal(a.measures, b.measures, is_same_measure);
}

}  // namespace biota::dsl::cell
