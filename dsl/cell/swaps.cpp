#include "dsl/cell/swaps.hpp"

#include <algorithm>

#include "dsl/cell/builder.hpp"
#include "dsl/cell/infer_ranges.hpp"

namespace biota::dsl::cell {
namespace {

Offset opposite(Offset offset) { return {-offset.x, -offset.y}; }

/// A request is 0 for none, or else a *direction*, numbered from 1. A winner is 0 for none, a direction for the request
/// that comes that way, or `own_request`.
class SwapGraphs {
 public:
  SwapGraphs(const Automaton& automaton, const Plan& plan, Priorities priorities)
      : shape_(automaton.shape), updater_(plan.substeps[0]), stores_priorities_(priorities == Priorities::stored) {
    const Range asked = node_ranges(updater_, plan.ranges)[updater_.outputs.back()];
    for (i32 target = 0; target < std::ssize(automaton.swap_targets); ++target) {
      if (asked.contains(Value::of(target))) add_target(target, automaton.swap_targets[target]);
    }
  }

  std::vector<Range> added_ranges() const {
    std::vector<Range> ranges{Range::between(0, own_request() - 1), Range::between(0, own_request())};
    if (stores_priorities_) ranges.push_back(Range::any(Type::integer));
    return ranges;
  }

  Graph asking() {
    std::vector<NodeId> outputs = rebuild(builder_, updater_);
    NodeId request = number(0);
    for (const auto& [target, direction] : directions_of_targets_) {
      const NodeId is_asked = both(is(outputs.back(), target), builder_.is_within(offset_of(direction), shape_));
      request = builder_.apply(Op::select, {is_asked, number(direction), request});
    }
    outputs.pop_back();
    return finish(std::move(outputs), request, number(0), builder_.priority());
  }

  Graph contest() {
    std::vector<Candidate> candidates{{{}, builder_.apply(Op::less, {number(0), request_at({})}), own_request()}};
    for (i32 direction = 1; direction < own_request(); ++direction) {
      const Offset from = opposite(offset_of(direction));
      candidates.push_back({from, is(request_at(from), direction), direction});
    }
    const NodeId winner = stores_priorities_ ? winner_in_turn(candidates) : winner_at_once(candidates);
    return finish(fields_at({}), request_at({}), winner, number(0));
  }

  Graph exchange() {
    std::map<Offset, NodeId> partners;
    const auto add_partner = [&](Offset at, NodeId when) {
      const auto [entry, added] = partners.emplace(at, when);
      entry->second = builder_.apply(Op::logical_or, {entry->second, when});
    };
    for (i32 direction = 1; direction < own_request(); ++direction) {
      const Offset to = offset_of(direction);
      add_partner(to, both(is(winner_at({}), own_request()), is(winner_at(to), direction)));
      add_partner(opposite(to), both(is(winner_at({}), direction), is(winner_at(opposite(to)), own_request())));
    }
    std::vector<NodeId> next = fields_at({});
    for (const auto& [at, when] : partners) {
      const std::vector<NodeId> theirs = fields_at(at);
      for (std::size_t i = 0; i < next.size(); ++i) next[i] = builder_.apply(Op::select, {when, theirs[i], next[i]});
    }
    return finish(std::move(next), number(0), number(0), number(0));
  }

 private:
  struct Candidate {
    Offset asker;
    NodeId asks;
    i32 as_winner;
  };

  /// On a small cyclic grid, several offsets may lead to one cell, or back to the cell itself.
  void add_target(i32 target, Offset offset) {
    const auto shortest = [](i32 distance, const Axis& axis) {
      return static_cast<i32>(axis.cyclic ? distance % axis.size : distance);
    };
    const auto same_cell = [&](Offset other) {
      return shortest(offset.x - other.x, shape_.x) == 0 && shortest(offset.y - other.y, shape_.y) == 0;
    };
    offset = {shortest(offset.x, shape_.x), shortest(offset.y, shape_.y)};
    if (offset == Offset{} || std::abs(offset.x) >= shape_.x.size || std::abs(offset.y) >= shape_.y.size) return;
    auto found = std::ranges::find_if(offsets_, same_cell);
    if (found == offsets_.end()) found = offsets_.insert(found, offset);
    directions_of_targets_[target] = static_cast<i32>(found - offsets_.begin()) + 1;
  }

  i32 own_request() const { return static_cast<i32>(offsets_.size()) + 1; }
  Offset offset_of(i32 direction) const { return offsets_[direction - 1]; }

  NodeId number(i32 value) { return builder_.constant(value); }
  NodeId is(NodeId id, i32 value) { return builder_.apply(Op::equal, {id, number(value)}); }
  NodeId both(NodeId a, NodeId b) { return builder_.apply(Op::logical_and, {a, b}); }
  NodeId request_at(Offset at) { return builder_.read(shape_.field_count(), Type::integer, at); }
  NodeId winner_at(Offset at) { return builder_.read(shape_.field_count() + 1, Type::integer, at); }

  std::vector<NodeId> fields_at(Offset at) {
    std::vector<NodeId> values;
    for (int field = 0; field < shape_.field_count(); ++field)
      values.push_back(builder_.read(field, shape_.fields[field].type, at));
    return values;
  }

  /// A tie leaves no winner.
  NodeId winner_in_turn(const std::vector<Candidate>& candidates) {
    NodeId winner = number(0);
    NodeId highest = number(0);
    NodeId is_first = builder_.constant(true);
    for (const auto& [asker, asks, as_winner] : candidates) {
      const NodeId priority = builder_.read(shape_.field_count() + 2, Type::integer, asker);
      const NodeId leads =
          both(asks, builder_.apply(Op::logical_or, {is_first, builder_.apply(Op::less, {highest, priority})}));
      const NodeId ties = both(asks, builder_.apply(Op::equal, {highest, priority}));
      winner =
          builder_.apply(Op::select, {leads, number(as_winner), builder_.apply(Op::select, {ties, number(0), winner})});
      highest = builder_.apply(Op::select, {leads, priority, highest});
      is_first = both(is_first, builder_.apply(Op::logical_not, {asks}));
    }
    return winner;
  }

  NodeId winner_at_once(const std::vector<Candidate>& candidates) {
    NodeId winner = number(0);
    for (const auto& [asker, asks, as_winner] : candidates) {
      const NodeId own = builder_.apply(Op::select, {builder_.wins(asker, asks), number(as_winner), number(0)});
      winner = builder_.apply(Op::bit_or, {winner, own});
    }
    return winner;
  }

  Graph finish(std::vector<NodeId> outputs, NodeId request, NodeId winner, NodeId priority) const {
    outputs.insert(outputs.end(), {request, winner});
    if (stores_priorities_) outputs.push_back(priority);
    return builder_.finish(std::move(outputs));
  }

  const Shape& shape_;
  Graph updater_;
  bool stores_priorities_;
  /// By direction, from 1. Each leads to a different cell.
  std::vector<Offset> offsets_;
  std::map<i32, i32> directions_of_targets_;
  Builder builder_;
};

}  // namespace

Plan with_swaps(const Automaton& automaton, Plan plan, Priorities priorities) {
  if (automaton.swap_targets.empty()) return plan;
  SwapGraphs graphs(automaton, plan, priorities);
  plan.substeps = {graphs.asking(), graphs.contest(), graphs.exchange()};
  const std::vector<Range> added = graphs.added_ranges();
  const std::size_t first = automaton.shape.fields.size();
  plan.ranges.resize(std::max(plan.ranges.size(), first + added.size()), added[0]);
  std::ranges::copy(added, plan.ranges.begin() + static_cast<i64>(first));
  for (const Graph& graph : plan.substeps) plan.reach = farthest(plan.reach, reach_of(graph));
  plan.deepest = 1;
  return plan;
}

}  // namespace biota::dsl::cell
