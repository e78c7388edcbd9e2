#include "dsl/cell/replace_sums.hpp"

#include <functional>

#include "dsl/cell/builder.hpp"

namespace biota::dsl::cell {
namespace {

using SumMaker = std::function<NodeId(int number)>;

/// Builds the graph again as the cell at `origin` would compute it, and gives its outputs.
std::vector<NodeId> copy_into(Builder& builder, const Graph& graph, Offset origin, const SumMaker& make_sum) {
  return rebuild(builder, graph, [&](NodeId id, std::span<const NodeId> /*earlier*/) -> std::optional<NodeId> {
    const Node& node = graph.nodes[id];
    if (node.kind == Node::Kind::sum) return make_sum(node.field);
    if (node.kind != Node::Kind::read) return std::nullopt;
    return builder.read(node.field, node.type, {origin.x + node.offset.x, origin.y + node.offset.y});
  });
}

}  // namespace

Graph expand_sums(const Graph& graph) {
  if (graph.sums.empty()) return graph;
  Builder builder;
  return builder.finish(copy_into(builder, graph, {}, [&](int number) {
    const NeighbourhoodSum& sum = graph.sums[number];
    NodeId total = builder.constant(0);
    for (const RowRun& run : sum.runs) {
      NodeId along_row = builder.constant(0);
      for (i32 x = run.first_x; x <= run.last_x; ++x)
        along_row = builder.apply(Op::add, {along_row, copy_into(builder, sum.summand, {x, run.y}, {})[0]});
      total = builder.apply(Op::add, {total, along_row});
    }
    return total;
  }));
}

Graph read_sums_from_fields(const Graph& graph, int first_field) {
  Builder builder;
  return builder.finish(
      copy_into(builder, graph, {}, [&](int number) { return builder.read(first_field + number, Type::integer, {}); }));
}

}  // namespace biota::dsl::cell
