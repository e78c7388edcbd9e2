#include "dsl/cell/separate_coordinates.hpp"

#include <algorithm>

#include "dsl/cell/builder.hpp"
#include "dsl/cell/infer_ranges.hpp"

namespace biota::dsl::cell {
namespace {

/// What a node depends on, as a set of bits.
enum Dependence : unsigned { on_column = 1, on_row = 2, on_cell = 4, on_run = 8 };

std::vector<unsigned> dependences_of(const Graph& graph) {
  std::vector<unsigned> found;
  for (const Node& node : graph.nodes) {
    unsigned own = node.kind == Node::Kind::constant || node.kind == Node::Kind::apply ? 0U : on_cell;
    if (node.kind == Node::Kind::coordinate) own = node.is(Coordinate::x) ? on_column : on_row;
    if (node.kind == Node::Kind::parameter) own = on_run;
    for (const NodeId operand : node.operands()) own |= found[operand];
    found.push_back(own);
  }
  // Parameters are known wherever coordinates are, and what needs nothing else goes with the rows.
  for (unsigned& each : found) each = each == on_run ? on_row : each & ~on_run;
  return found;
}

/// (x + y) % m is (x % m + y % m) % m if neither is negative, and then the cells need to add only a few bits.
Graph split_remainders(const Graph& graph, const std::vector<Range>& fields) {
  const std::vector<Range> ranges = node_ranges(graph, fields);
  const std::vector<unsigned> dependences = dependences_of(graph);
  const auto is_mixed_sum = [&](NodeId id) {
    const Node& node = graph.nodes[id];
    const unsigned on = dependences[id];
    return node.is(Op::add) && on != on_column && on != on_row && on != on_cell &&
           std::min({ranges[id].low(), ranges[node.slots[0]].low(), ranges[node.slots[1]].low()}) >= 0;
  };
  Builder builder;
  return builder.finish(
      rebuild(builder, graph, [&](NodeId id, std::span<const NodeId> earlier) -> std::optional<NodeId> {
        const Node& node = graph.nodes[id];
        if (!node.is(Op::remainder) || !is_mixed_sum(node.slots[0])) return std::nullopt;
        const Range& modulus = ranges[node.slots[1]];
        if (modulus.low() != modulus.high() || modulus.low() < 1) return std::nullopt;
        const NodeId divisor = builder.constant(static_cast<i32>(modulus.low()));
        std::map<NodeId, NodeId> known;
        const std::function<NodeId(NodeId)> reduced = [&](NodeId term) {
          if (known.contains(term)) return known[term];
          const auto [first, second, unused] = graph.nodes[term].slots;
          NodeId whole = earlier[term];
          if (is_mixed_sum(term)) {
            const NodeId left = reduced(first);
            whole = builder.apply(Op::add, {left, reduced(second)});
          }
          return known[term] = builder.apply(Op::remainder, {whole, divisor});
        };
        return reduced(node.slots[0]);
      }));
}

Graph part_of(Graph graph, std::vector<NodeId> outputs) {
  graph.outputs = std::move(outputs);
  Builder builder;
  return builder.finish(rebuild(builder, graph));
}

}  // namespace

SeparatedCoordinates separate_coordinates(const Graph& graph, std::vector<Range> fields) {
  const Graph whole = split_remainders(graph, fields);
  const std::vector<Range> ranges = node_ranges(whole, fields);
  const std::vector<unsigned> dependences = dependences_of(whole);

  std::vector<bool> is_wanted(whole.size());
  for (const NodeId output : whole.outputs) is_wanted[output] = true;
  std::map<unsigned, std::vector<NodeId>> separated;
  for (NodeId id = whole.size() - 1; id >= 0; --id) {
    if (!is_wanted[id]) continue;
    if (whole.nodes[id].type != Type::real && (dependences[id] == on_column || dependences[id] == on_row)) {
      separated[dependences[id]].push_back(id);
    } else {
      for (const NodeId operand : whole.nodes[id].operands()) is_wanted[operand] = true;
    }
  }

  std::map<NodeId, int> field_of;
  for (const auto& [dependence, ids] : separated) {
    for (const NodeId id : ids) {
      field_of[id] = static_cast<int>(fields.size());
      fields.push_back(ranges[id]);
    }
  }
  Builder builder;
  Graph rest = builder.finish(rebuild(builder, whole, [&](NodeId id, std::span<const NodeId> /*earlier*/) {
    return field_of.contains(id) ? std::optional(builder.read(field_of[id], whole.nodes[id].type, {})) : std::nullopt;
  }));
  return {std::move(rest), part_of(whole, separated[on_column]), part_of(whole, separated[on_row]), std::move(fields)};
}

}  // namespace biota::dsl::cell
