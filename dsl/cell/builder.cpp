#include "dsl/cell/builder.hpp"

#include <algorithm>
#include <utility>

#include "kernels/automata/cell_random.hpp"

namespace biota::dsl::cell {

NodeId Builder::intern(const Node& node) {
  const auto [entry, added] = known_.emplace(node, static_cast<NodeId>(nodes_.size()));
  if (added) nodes_.push_back(node);
  if (nodes_.size() > max_nodes) {
    throw TooLarge(
        "the rule is too large to compile: it has more than {} operations for each cell. "
        "--backend reference can run it",
        max_nodes);
  }
  return entry->second;
}

NodeId Builder::constant(Type type, Value value) { return intern({.type = type, .value = value}); }

NodeId Builder::read(int field, Type type, Offset offset) {
  return intern({.kind = Node::Kind::read, .type = type, .field = field, .offset = offset});
}

NodeId Builder::noise(NodeId call) { return intern({.kind = Node::Kind::noise, .type = Type::real, .slots = {call}}); }

NodeId Builder::chance(i32 site, NodeId probability) {
  if (const std::optional<Value> known = constant_value(probability)) {
    const u64 threshold = kernels::chance_threshold(known->as_float());
    if (static_cast<u32>(threshold) == 0) return constant(threshold != 0);
  }
  return intern({.kind = Node::Kind::chance, .type = Type::boolean, .field = site, .slots = {probability}});
}

NodeId Builder::coordinate(Coordinate which, const Shape& shape) {
  const i64 count = which == Coordinate::x   ? shape.x.size
                    : which == Coordinate::y ? shape.y.size
                                             : kernels::generation_period;
  if (count == 1) return constant(0);
  return intern({.kind = Node::Kind::coordinate,
                 .value = Value::of(static_cast<i32>(count - 1)),
                 .field = static_cast<int>(which)});
}

NodeId Builder::parameter(int number, Type type, std::pair<i32, i32> bounds) {
  const Value packed{Value::of(bounds.first).bits << 32 | Value::of(bounds.second).bits};
  return intern({.kind = Node::Kind::parameter, .type = type, .value = packed, .field = number});
}

NodeId Builder::priority() { return intern({.kind = Node::Kind::priority}); }

NodeId Builder::wins(Offset asker, NodeId asks) {
  return intern({.kind = Node::Kind::wins, .type = Type::boolean, .offset = asker, .slots = {asks}});
}

NodeId Builder::copy(const Graph& graph, const Node& node, std::vector<NodeId> operands) {
  switch (node.kind) {
    case Node::Kind::apply: return apply(node.op, std::move(operands));
    case Node::Kind::noise: return noise(operands[0]);
    case Node::Kind::chance: return chance(node.field, operands[0]);
    case Node::Kind::wins: return wins(node.offset, operands[0]);
    case Node::Kind::look_up: return look_up(graph.tables[node.field], operands[0]);
    case Node::Kind::sum: return sum(graph.sums[node.field]);
    default: return intern(node);
  }
}

NodeId Builder::look_up(std::vector<i32> table, NodeId index) {
  const auto number = static_cast<int>(std::find(tables_.begin(), tables_.end(), table) - tables_.begin());
  if (number == std::ssize(tables_)) tables_.push_back(std::move(table));
  return intern({.kind = Node::Kind::look_up, .field = number, .slots = {index}});
}

NodeId Builder::sum(NeighbourhoodSum sum) {
  const auto is_same = [&](const NeighbourhoodSum& other) {
    return other.weights == sum.weights && other.summand.nodes == sum.summand.nodes;
  };
  const Node node{.kind = Node::Kind::sum,
                  .type = sum.type(),
                  .field = static_cast<int>(std::ranges::find_if(sums_, is_same) - sums_.begin())};
  if (node.field == std::ssize(sums_)) sums_.push_back(std::move(sum));
  return intern(node);
}

NodeId Builder::is_within(Offset at, const Shape& shape, Offset spare) {
  const auto along = [&](Coordinate which, const Axis& axis, i32 distance, i32 beyond) {
    if (axis.cyclic || std::abs(distance) <= beyond) return constant(true);
    const NodeId place = coordinate(which, shape);
    return distance < 0 ? apply(Op::greater_equal, {place, constant(-distance - beyond)})
                        : apply(Op::less, {place, constant(static_cast<i32>(axis.size + beyond - distance))});
  };
  const NodeId column = along(Coordinate::x, shape.x, at.x, spare.x);
  return apply(Op::logical_and, {column, along(Coordinate::y, shape.y, at.y, spare.y)});
}

std::optional<Value> Builder::constant_value(NodeId id) const {
  return nodes_[id].kind == Node::Kind::constant ? std::optional(nodes_[id].value) : std::nullopt;
}

NodeId Builder::apply(Op op, std::vector<NodeId> operands) {
  const Type type = op == Op::select ? nodes_[operands[1]].type : info(op).result;
  if (std::all_of(operands.begin(), operands.end(), [&](NodeId id) { return constant_value(id).has_value(); })) {
    Operands values;
    std::transform(operands.begin(), operands.end(), values.begin(), [&](NodeId id) { return nodes_[id].value; });
    return constant(type, compute(op, values));
  }
  // A constant goes second, where the rules below look for it.
  const auto rank = [&](NodeId id) { return std::pair(constant_value(id).has_value(), id); };
  if (is_commutative(op) && rank(operands[1]) < rank(operands[0])) std::swap(operands[0], operands[1]);
  if (const std::optional<NodeId> simpler = simplify(op, operands)) return *simpler;

  Node node{.kind = Node::Kind::apply, .type = type, .op = op};
  std::copy(operands.begin(), operands.end(), node.slots.begin());
  return intern(node);
}

std::optional<NodeId> Builder::simplify(Op op, const std::vector<NodeId>& operands) {
  const NodeId a = operands.front();
  const NodeId b = operands.back();
  const auto keep_if = [&](bool condition, NodeId id) { return condition ? std::optional(id) : std::nullopt; };
  switch (on_doubles(op)) {
    case Op::logical_not: return keep_if(nodes_[a].is(Op::logical_not), nodes_[a].slots[0]);
    case Op::logical_and:
    case Op::logical_or: return simplify_logic(op, a, b);
    case Op::greater: return apply(Op::less, {b, a});
    case Op::greater_equal: return logical_not(apply(Op::less, {a, b}));
    case Op::less_equal: return logical_not(apply(Op::less, {b, a}));
    case Op::equal:
    case Op::less: return simplify_comparison(op, a, b);
    case Op::select: return simplify_select(a, operands[1], b);
    case Op::add:
    case Op::subtract:
    case Op::bit_or:
    case Op::bit_xor:
    case Op::shift_left:
    case Op::shift_right: return keep_if(constant_value(b) == Value::of(0), a);
    case Op::multiply: return constant_value(b) == Value::of(0) ? b : keep_if(constant_value(b) == Value::of(1), a);
    case Op::divide: return keep_if(constant_value(b) == Value::of(1), a);
    case Op::float_multiply:
    case Op::float_divide: return keep_if(constant_value(b) == Value::of(1.0), a);
    default: return std::nullopt;
  }
}

std::optional<NodeId> Builder::simplify_logic(Op op, NodeId a, NodeId b) {
  const bool decisive = op == Op::logical_or;
  if (const auto value = constant_value(b)) return value->as_bool() == decisive ? b : a;
  if (a == b) return a;
  if (nodes_[b].is(Op::logical_not) && nodes_[b].slots[0] == a) return constant(decisive);
  return std::nullopt;
}

std::optional<NodeId> Builder::simplify_comparison(Op op, NodeId a, NodeId b) {
  if (a == b) return constant(op == Op::equal);
  if (nodes_[a].type != Type::boolean) return std::nullopt;
  if (op == Op::less) return apply(Op::logical_and, {logical_not(a), b});
  return apply(Op::select, {a, b, logical_not(b)});
}

/// k, if `sum` is `base` + k.
std::optional<NodeId> Builder::addend_over(NodeId sum, NodeId base) {
  if (sum == base) return constant(0);
  const Node node = nodes_[sum];
  if (node.is(Op::add) && node.slots[0] == base) return node.slots[1];
  if (node.is(Op::add) && node.slots[1] == base) return node.slots[0];
  if (node.is(Op::subtract) && node.slots[0] == base) return apply(Op::negate, {node.slots[1]});
  return std::nullopt;
}

std::optional<NodeId> Builder::simplify_select(NodeId condition, NodeId yes, NodeId no) {
  if (const auto value = constant_value(condition)) return value->as_bool() ? yes : no;
  if (yes == no) return yes;
  if (nodes_[condition].is(Op::logical_not)) return apply(Op::select, {nodes_[condition].slots[0], no, yes});
  if (nodes_[yes].type == Type::boolean) {
    if (constant_value(yes) == Value::of(true)) return apply(Op::logical_or, {condition, no});
    if (constant_value(no) == Value::of(true)) return apply(Op::logical_or, {logical_not(condition), yes});
    const NodeId when_true = apply(Op::logical_and, {condition, yes});
    return apply(Op::logical_or, {when_true, apply(Op::logical_and, {logical_not(condition), no})});
  }
  // "if c then n = n + k" is n + (k or 0). A chain of those is a sum, which can be added up in any order.
  for (const NodeId base : {no, yes, nodes_[yes].slots[0]}) {
    if (nodes_[yes].type != Type::integer || constant_value(base)) continue;
    const std::optional<NodeId> when_true = addend_over(yes, base);
    const std::optional<NodeId> when_false = addend_over(no, base);
    if (when_true && when_false) return apply(Op::add, {base, apply(Op::select, {condition, *when_true, *when_false})});
  }
  return std::nullopt;
}

Graph Builder::finish(std::vector<NodeId> outputs) const {
  std::vector<bool> used(nodes_.size());
  for (const NodeId output : outputs) used[output] = true;
  for (std::size_t id = nodes_.size(); id-- > 0;) {
    if (!used[id]) continue;
    for (const NodeId operand : nodes_[id].operands()) used[operand] = true;
  }
  Graph graph{.tables = tables_};
  std::vector<NodeId> renamed(nodes_.size());
  for (std::size_t id = 0; id < nodes_.size(); ++id) {
    if (!used[id]) continue;
    renamed[id] = graph.size();
    Node& node = graph.nodes.emplace_back(nodes_[id]);
    for (std::size_t i = 0; i < node.operands().size(); ++i) node.slots[i] = renamed[node.slots[i]];
    if (node.kind == Node::Kind::sum)
      graph.sums.push_back(sums_[std::exchange(node.field, static_cast<int>(graph.sums.size()))]);
  }
  for (NodeId& output : outputs) output = renamed[output];
  graph.outputs = std::move(outputs);
  return graph;
}

std::vector<NodeId> rebuild(Builder& builder, const Graph& graph, const Replacement& replace) {
  std::vector<NodeId> copies;
  const auto copies_of = [&](std::span<const NodeId> originals) {
    std::vector<NodeId> found;
    for (const NodeId original : originals) found.push_back(copies[original]);
    return found;
  };
  for (NodeId id = 0; id < graph.size(); ++id) {
    const std::optional<NodeId> other = replace ? replace(id, copies) : std::nullopt;
    copies.push_back(other ? *other : builder.copy(graph, graph.nodes[id], copies_of(graph.nodes[id].operands())));
  }
  return copies_of(graph.outputs);
}

}  // namespace biota::dsl::cell
