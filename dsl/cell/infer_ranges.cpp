#include "dsl/cell/infer_ranges.hpp"

#include <algorithm>
#include <cmath>

namespace biota::dsl::cell {
namespace {

/// The part of `range` within the bounds, or all of it if there is none: that branch is never taken.
Range restricted(const Range& range, i64 low, i64 high) {
  if (!range.is_listed()) {
    return std::max(low, range.low()) > std::min(high, range.high())
               ? range
               : Range::between(std::max(low, range.low()), std::min(high, range.high()));
  }
  std::vector<Value> kept = range.values();
  std::erase_if(kept, [&](Value value) { return value.as_int() < low || value.as_int() > high; });
  return kept.empty() ? range : Range::of(range.type(), std::move(kept));
}

/// The range of `choice` where `condition` is `holds`. It is what bounds "if x > 9 then x = 9".
Range range_given(const Node& condition, bool holds, NodeId choice, const std::vector<Range>& ranges) {
  const Range& range = ranges[choice];
  if (!condition.is(Op::less)) return range;
  const Range& a = ranges[condition.slots[0]];
  const Range& b = ranges[condition.slots[1]];
  if (choice == condition.slots[0]) {
    return holds ? restricted(range, a.low(), b.high() - 1) : restricted(range, b.low(), a.high());
  }
  if (choice == condition.slots[1]) {
    return holds ? restricted(range, a.low() + 1, b.high()) : restricted(range, b.low(), a.high());
  }
  return range;
}

Range range_of_apply(const Graph& graph, const Node& node, const std::vector<Range>& ranges) {
  const auto& [first, second, third] = node.slots;
  if (node.op != Op::select) {
    const std::array operands{&ranges[first], &ranges[second], &ranges[third]};
    return result_range(node.op, std::span(operands).first(node.operands().size()));
  }
  if (ranges[first].values().size() == 1) return ranges[ranges[first].values()[0].as_bool() ? second : third];
  return join(range_given(graph.nodes[first], true, second, ranges),
              range_given(graph.nodes[first], false, third, ranges));
}

Range range_of_table(const std::vector<i32>& table) {
  const auto [low, high] = std::minmax_element(table.begin(), table.end());
  return Range::between(*low, *high);
}

Range range_of_sum(const NeighbourhoodSum& sum, const std::vector<Range>& fields) {
  if (sum.type() == Type::real) return Range::any(Type::real);
  // The summand past the rim is that of the defaults, which no cell need hold.
  const Range each = node_ranges(sum.summand, fields)[sum.summand.outputs[0]];
  const auto least = static_cast<f64>(std::min<i64>(each.low(), sum.past_rim.as_int()));
  const auto most = static_cast<f64>(std::max<i64>(each.high(), sum.past_rim.as_int()));
  f64 low = 0;
  f64 high = 0;
  for (const RowRun& run : *sum.weights) {
    low += run.cells() * run.weight * (run.weight < 0 ? most : least);
    high += run.cells() * run.weight * (run.weight < 0 ? least : most);
    if (std::max(std::fabs(low), std::fabs(high)) > 0x1p32) return Range::any(Type::integer);
  }
  return Range::between(static_cast<i64>(low), static_cast<i64>(high));
}

/// The next range in a short ladder, so that a growing range settles in a few rounds.
Range widened(const Range& range) {
  if (range.type() != Type::integer) return Range::any(range.type());
  for (const i64 count : {i64{1} << 4, i64{1} << 8, i64{1} << 16}) {
    if (range.low() >= 0 && range.high() < count) return Range::between(0, count - 1);
    if (range.low() >= -count / 2 && range.high() < count / 2) return Range::between(-count / 2, count / 2 - 1);
  }
  return Range::any(Type::integer);
}

class Inference {
 public:
  Inference(const Graph& updater, std::vector<Range> initial) : graph_(updater), fields_(std::move(initial)) {}

  std::vector<Range> run() {
    constexpr int patient_rounds = 8;
    for (int round = 0;; ++round) {
      const std::vector<Range> before = fields_;
      const std::vector<Range> nodes = node_ranges(graph_, before);
      for (std::size_t field = 0; field < fields_.size(); ++field) {
        Range next = grow(static_cast<int>(field), nodes);
        fields_[field] = round >= patient_rounds && next != before[field] ? widened(next) : std::move(next);
      }
      if (fields_ == before) return fields_;
    }
  }

 private:
  /// Tries the updater on each value of the cell's own field in turn, and on each new value that turns up.
  /// That keeps apart the cases of a rule such as "if s == 3 then s = 0 else s = s + 1".
  Range grow(int field, const std::vector<Range>& nodes) {
    const NodeId output = graph_.outputs[field];
    Range grown = fields_[field];
    Range coarse = join(grown, nodes[output]);
    const std::vector<NodeId> affected = dependents_of_own(field);
    if (coarse == grown || !grown.is_listed() || affected.empty()) return coarse;

    std::vector<Range> ranges = nodes;
    std::vector<Value> pending = grown.values();
    while (!pending.empty()) {
      ranges[affected[0]] = Range::of(grown.type(), {pending.back()});
      pending.pop_back();
      for (const NodeId id : std::span(affected).subspan(1)) {
        ranges[id] = range_of_apply(graph_, graph_.nodes[id], ranges);
        effort_left_ -= 4 + static_cast<i64>(ranges[id].values().size());
      }
      const Range& result = ranges[output];
      std::copy_if(result.values().begin(), result.values().end(), std::back_inserter(pending),
                   [&](Value value) { return !grown.contains(value); });
      grown = join(grown, result);
      if (!grown.is_listed() || effort_left_ < 0) return join(grown, coarse);
    }
    return grown;
  }

  /// The read of the cell's own `field`, then the operations that depend on it.
  std::vector<NodeId> dependents_of_own(int field) const {
    std::vector<NodeId> affected;
    std::vector<bool> depends(graph_.size());
    for (NodeId id = 0; id < graph_.size(); ++id) {
      const Node& node = graph_.nodes[id];
      const auto operands = node.operands();
      depends[id] = (node.kind == Node::Kind::read && node.field == field && node.offset == Offset{}) ||
                    (node.kind == Node::Kind::apply &&
                     std::any_of(operands.begin(), operands.end(), [&](NodeId operand) { return depends[operand]; }));
      if (depends[id]) affected.push_back(id);
    }
    return affected;
  }

  const Graph& graph_;
  std::vector<Range> fields_;
  i64 effort_left_ = 1'000'000;
};

}  // namespace

std::vector<Range> node_ranges(const Graph& graph, const std::vector<Range>& fields) {
  std::vector<Range> ranges;
  ranges.reserve(graph.nodes.size());
  for (const Node& node : graph.nodes) {
    switch (node.kind) {
      case Node::Kind::constant: ranges.push_back(Range::of(node.type, {node.value})); break;
      case Node::Kind::read: ranges.push_back(fields[node.field]); break;
      case Node::Kind::noise: ranges.push_back(Range::floats_between(0, 1 - 0x1p-52)); break;
      case Node::Kind::chance:
      case Node::Kind::wins:
      case Node::Kind::priority: ranges.push_back(Range::any(node.type)); break;
      case Node::Kind::coordinate: ranges.push_back(Range::between(0, node.value.as_int())); break;
      case Node::Kind::parameter:
        ranges.push_back(node.type == Type::integer ? Range::between(node.bounds().first, node.bounds().second)
                                                    : Range::any(node.type));
        break;
      case Node::Kind::look_up: ranges.push_back(range_of_table(graph.tables[node.field])); break;
      case Node::Kind::sum: ranges.push_back(range_of_sum(graph.sums[node.field], fields)); break;
      case Node::Kind::apply: ranges.push_back(range_of_apply(graph, node, ranges)); break;
    }
  }
  return ranges;
}

std::vector<Range> infer_field_ranges(const Graph& updater, std::vector<Range> initial) {
  return Inference(updater, std::move(initial)).run();
}

}  // namespace biota::dsl::cell
