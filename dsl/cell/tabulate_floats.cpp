#include "dsl/cell/tabulate_floats.hpp"

#include "dsl/cell/builder.hpp"
#include "dsl/cell/infer_ranges.hpp"

namespace biota::dsl::cell {
namespace {

/// A float as a function of one int.
struct FloatTable {
  NodeId key = 0;
  /// For each value in the key's range.
  std::vector<Value> entries;
  /// Of computing it from the key.
  i64 cost = 0;
};

std::optional<FloatTable> table_of(const Graph& graph, const Node& node, const std::vector<Range>& ranges,
                                   const std::vector<std::optional<FloatTable>>& earlier) {
  if (node.kind != Node::Kind::apply || node.type != Type::real || node.is(Op::select)) return std::nullopt;
  std::optional<FloatTable> table;
  if (node.is(Op::to_float)) {
    if (ranges[node.slots[0]].is_listed()) table = {node.slots[0], ranges[node.slots[0]].values()};
  } else {
    for (const NodeId operand : node.operands()) {
      if (graph.nodes[operand].kind == Node::Kind::constant) continue;
      if (!earlier[operand] || (table && table->key != earlier[operand]->key)) return std::nullopt;
      if (!table || table->cost < earlier[operand]->cost) table = earlier[operand];
    }
  }
  if (!table) return std::nullopt;
  table->cost += info(node.op).cost;
  for (std::size_t i = 0; i < table->entries.size(); ++i) {
    Operands operands{table->entries[i]};
    for (std::size_t k = 0; k < node.operands().size() && !node.is(Op::to_float); ++k)
      operands[k] = earlier[node.slots[k]] ? earlier[node.slots[k]]->entries[i] : graph.nodes[node.slots[k]].value;
    table->entries[i] = compute(node.op, operands);
  }
  return table;
}

}  // namespace

Graph tabulate_floats(const Graph& graph, const std::vector<Range>& fields) {
  // A comparison of ints, its widening, and a choice between floats.
  constexpr i64 cost_of_entry = 5;
  const std::vector<Range> ranges = node_ranges(graph, fields);
  std::vector<std::optional<FloatTable>> tables;
  Builder builder;
  return builder.finish(
      rebuild(builder, graph, [&](NodeId id, std::span<const NodeId> earlier) -> std::optional<NodeId> {
        const std::optional<FloatTable>& table = tables.emplace_back(table_of(graph, graph.nodes[id], ranges, tables));
        if (!table || table->cost <= cost_of_entry * std::ssize(table->entries)) return std::nullopt;
        NodeId chosen = builder.constant(Type::real, table->entries[0]);
        for (std::size_t i = 1; i < table->entries.size(); ++i) {
          const NodeId key = builder.constant(ranges[table->key].values()[i].as_int());
          const NodeId matches = builder.apply(Op::equal, {earlier[table->key], key});
          chosen = builder.apply(Op::select, {matches, builder.constant(Type::real, table->entries[i]), chosen});
        }
        return chosen;
      }));
}

}  // namespace biota::dsl::cell
