#include "dsl/cell/counting_form.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <set>

#include "dsl/cell/builder.hpp"

namespace biota::dsl::cell {
namespace {

constexpr std::size_t max_states = 64;
constexpr std::size_t max_neighbours = 12;
constexpr std::size_t max_evaluations = 4'000'000;

/// Values for some of a cell's fields.
using State = std::map<int, Value>;

/// Every combination of values of the fields, or none if there are too many or `==` cannot tell them apart.
std::vector<State> states_of(const std::set<int>& used, const std::vector<Range>& fields) {
  std::vector<State> states(1);
  for (const int field : used) {
    const Range& range = fields[field];
    if (range.type() == Type::real &&
        (range.contains(Value::of(-0.0)) || range.contains(Value::of(kernels::not_a_number())))) {
      return {};
    }
    if (states.size() * range.values().size() > max_states) return {};
    std::vector<State> longer;
    for (const Value value : range.values()) {
      for (const State& state : states) longer.emplace_back(state)[field] = value;
    }
    states = std::move(longer);
  }
  return states;
}

class CountDetector {
 public:
  CountDetector(const Graph& graph, const std::vector<Range>& fields)
      : graph_(graph), fields_(fields), values_(graph.size()) {}

  std::optional<Graph> run() {
    std::set<int> own_fields;
    std::set<int> neighbour_fields;
    for (const Node& node : graph_.nodes) {
      if (node.kind != Node::Kind::read) continue;
      (node.offset == Offset{} ? own_fields : neighbour_fields).insert(node.field);
      if (node.offset != Offset{}) neighbours_.emplace(node.offset, neighbours_.size());
    }
    own_states_ = states_of(own_fields, fields_);
    neighbour_states_ = states_of(neighbour_fields, fields_);
    if (own_states_.empty() || neighbour_states_.empty() || neighbours_.size() < 4 ||
        neighbours_.size() > max_neighbours) {
      return std::nullopt;
    }
    if ((own_states_.size() << neighbours_.size()) * graph_.nodes.size() > max_evaluations) return std::nullopt;
    if (!classify_neighbours() || !tabulate_counts()) return std::nullopt;
    return build();
  }

 private:
  /// Evaluates the graph with `marked` at the neighbours in `pattern`, and the first state at the rest.
  void evaluate_with(const State& own, const State& marked, u32 pattern) {
    for (NodeId id = 0; id < graph_.size(); ++id) {
      const Node& node = graph_.nodes[id];
      if (node.kind != Node::Kind::read) {
        values_[id] = node.kind == Node::Kind::constant ? node.value : evaluate(node, values_);
      } else if (node.offset == Offset{}) {
        values_[id] = own.at(node.field);
      } else {
        values_[id] =
            ((pattern >> neighbours_.at(node.offset) & 1) != 0 ? marked : neighbour_states_[0]).at(node.field);
      }
    }
  }

  /// For each neighbour, the nodes through which the rest of the rule sees it: those that depend on that neighbour
  /// alone, and are used by something that does not.
  std::map<Offset, std::set<NodeId>> find_views() const {
    std::map<Offset, std::set<NodeId>> views;
    std::vector<std::set<Offset>> cells(graph_.size());
    const auto expose = [&](NodeId id) {
      if (cells[id].size() == 1 && !cells[id].contains({})) views[*cells[id].begin()].insert(id);
    };
    for (NodeId id = 0; id < graph_.size(); ++id) {
      const Node& node = graph_.nodes[id];
      if (node.kind == Node::Kind::read) cells[id] = {node.offset};
      for (const NodeId operand : node.operands()) cells[id].insert(cells[operand].begin(), cells[operand].end());
      if (cells[id].size() > 1) std::for_each(node.operands().begin(), node.operands().end(), expose);
    }
    std::for_each(graph_.outputs.begin(), graph_.outputs.end(), expose);
    return views;
  }

  /// Finds the states that count: those that look unlike the first, and like each other, from every side.
  bool classify_neighbours() {
    const std::map<Offset, std::set<NodeId>> views = find_views();
    std::vector<std::vector<Value>> looks;
    for (const State& state : neighbour_states_) {
      evaluate_with(own_states_[0], state, ~0U);
      std::vector<Value>& look = looks.emplace_back();
      for (const auto& view : views) {
        for (const NodeId id : view.second) look.push_back(values_[id]);
      }
      if (look != looks[0]) counted_.push_back(state);
    }
    return std::set(looks.begin(), looks.end()).size() == 2;
  }

  bool tabulate_counts() {
    for (const State& own : own_states_) {
      std::vector<std::optional<std::vector<Value>>>& by_count = results_.emplace_back(neighbours_.size() + 1);
      for (u32 pattern = 0; pattern < 1U << neighbours_.size(); ++pattern) {
        evaluate_with(own, counted_[0], pattern);
        std::vector<Value> result;
        for (const NodeId output : graph_.outputs) result.push_back(values_[output]);
        auto& known = by_count[std::popcount(pattern)];
        if (known && known != result) return false;
        known = std::move(result);
      }
    }
    return true;
  }

  NodeId matches(const State& state, Offset at) {
    NodeId all = builder_.constant(true);
    for (const auto& [field, value] : state) {
      const Type type = fields_[field].type();
      const NodeId same = builder_.apply(type == Type::real ? Op::float_equal : Op::equal,
                                         {builder_.read(field, type, at), builder_.constant(type, value)});
      all = builder_.apply(Op::logical_and, {all, same});
    }
    return all;
  }

  Graph build() {
    NodeId count = builder_.constant(0);
    for (const auto& neighbour : neighbours_) {
      NodeId counts = builder_.constant(false);
      for (const State& state : counted_)
        counts = builder_.apply(Op::logical_or, {counts, matches(state, neighbour.first)});
      count = builder_.apply(Op::add,
                             {count, builder_.apply(Op::select, {counts, builder_.constant(1), builder_.constant(0)})});
    }
    std::vector<NodeId> outputs(graph_.outputs.size());
    for (std::size_t output = 0; output < outputs.size(); ++output) {
      for (std::size_t own = 0; own < own_states_.size(); ++own) {
        const NodeId next = look_up(results_[own], output, count);
        outputs[output] =
            own == 0 ? next : builder_.apply(Op::select, {matches(own_states_[own], {}), next, outputs[output]});
      }
    }
    return builder_.finish(outputs);
  }

  NodeId look_up(const std::vector<std::optional<std::vector<Value>>>& by_count, std::size_t output, NodeId count) {
    const auto result = [&](std::size_t n) {
      return builder_.constant(graph_.nodes[graph_.outputs[output]].type, (*by_count[n])[output]);
    };
    NodeId value = result(0);
    for (std::size_t n = 1; n < by_count.size(); ++n) {
      if (result(n) == result(0)) continue;
      const NodeId is_n = builder_.apply(Op::equal, {count, builder_.constant(static_cast<i32>(n))});
      value = builder_.apply(Op::select, {is_n, result(n), value});
    }
    return value;
  }

  const Graph& graph_;
  const std::vector<Range>& fields_;
  std::vector<Value> values_;
  /// To each one's bit in a pattern.
  std::map<Offset, std::size_t> neighbours_;
  std::vector<State> own_states_;
  std::vector<State> neighbour_states_;
  std::vector<State> counted_;
  /// By own state, then count, then output.
  std::vector<std::vector<std::optional<std::vector<Value>>>> results_;
  Builder builder_;
};

}  // namespace

std::optional<Graph> counting_form(const Graph& updater, const std::vector<Range>& fields) {
  return depends_on_coordinates(updater) ? std::nullopt : CountDetector(updater, fields).run();
}

}  // namespace biota::dsl::cell
