#include "dsl/cell/thresholds.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "dsl/cell/builder.hpp"
#include "dsl/cell/infer_ranges.hpp"
#include "kernels/automata/cell_random.hpp"

namespace biota::dsl::cell {
namespace {

constexpr f64 noise_unit = 0x1p-52;
constexpr u64 highest_noise = (u64{1} << 52) - 1;

bool can_be_ordered(const Range& range) {
  const auto is_nan = [&](Value value) { return range.type() == Type::real && std::isnan(value.as_float()); };
  return range.is_listed() && std::ranges::none_of(range.values(), is_nan);
}

/// `make(v)` where `subject` is v. A run of values that make the same node shares one test.
NodeId by_value(Builder& builder, NodeId subject, const Range& range, const std::function<NodeId(Value)>& make) {
  const bool is_real = range.type() == Type::real;
  std::vector<Value> values = range.values();
  if (is_real) std::ranges::sort(values, {}, &Value::as_float);
  NodeId above = make(values.back());
  NodeId chosen = above;
  for (std::size_t i = values.size() - 1; i > 0; --i) {
    const NodeId made = make(values[i - 1]);
    if (std::exchange(above, made) == made) continue;
    const NodeId is_less =
        builder.apply(is_real ? Op::float_less : Op::less, {subject, builder.constant(range.type(), values[i])});
    chosen = builder.apply(Op::select, {is_less, made, chosen});
  }
  return chosen;
}

/// Operations from a call of `noise()` up to an int or a boolean, which moves one way only as the noise grows.
struct Chain {
  /// From the call upward.
  std::vector<NodeId> nodes;
  /// The one other operand that is not a constant.
  std::optional<NodeId> side;
};

class NoiseRewriter {
 public:
  NoiseRewriter(const Graph& graph, const std::vector<Range>& fields)
      : graph_(graph), ranges_(node_ranges(graph, fields)), values_(graph.size()) {
    for (const Node& node : graph.nodes) {
      const bool inherits = std::ranges::any_of(node.operands(), [&](NodeId operand) { return is_noisy_[operand]; });
      is_noisy_.push_back(node.kind == Node::Kind::noise || (node.type == Type::real && inherits));
      values_[is_noisy_.size() - 1] = node.value;
    }
  }

  Graph run() {
    return builder_.finish(rebuild(builder_, graph_, [&](NodeId id, std::span<const NodeId> earlier) {
      const std::optional<Chain> chain = graph_.nodes[id].type == Type::real ? std::nullopt : chain_to(id);
      return chain ? std::optional(rewrite(*chain, earlier)) : std::nullopt;
    }));
  }

 private:
  /// Within these bounds a chain cannot overflow, and so cannot make a NaN.
  static constexpr std::size_t longest_chain = 8;
  static constexpr f64 largest_operand = 1e30;
  static constexpr f64 largest_single_operand = 5e4;
  /// Each result but one takes a comparison.
  static constexpr std::size_t most_results = 32;

  static bool is_ordering(const Node& node) {
    return node.is(Op::float_less) || node.is(Op::float_less_equal) || node.is(Op::float_greater) ||
           node.is(Op::float_greater_equal);
  }

  bool suits_as_operand(const Node& user, NodeId operand) const {
    const auto is_moderate = [&](Value value) {
      const f64 size = std::fabs(value.as_float());
      const f64 largest = is_single(user.op) ? largest_single_operand : largest_operand;
      return size < largest && (!user.is(Op::float_divide) || size > 1 / largest);
    };
    return can_be_ordered(ranges_[operand]) &&
           (is_ordering(user) || std::ranges::all_of(ranges_[operand].values(), is_moderate));
  }

  std::optional<Chain> chain_to(NodeId top) const {
    const Range& results = ranges_[top];
    if (!results.is_listed() || results.values().size() > most_results) return std::nullopt;
    Chain chain{{top}};
    while (graph_.nodes[chain.nodes[0]].kind != Node::Kind::noise) {
      const Node& node = graph_.nodes[chain.nodes[0]];
      if (node.kind != Node::Kind::apply || !(is_monotone(node.op) || is_ordering(node))) return std::nullopt;
      const bool is_second = !is_noisy_[node.slots[0]];
      const NodeId noisy = is_second ? node.operands().back() : node.slots[0];
      if (!is_noisy_[noisy] || (is_second && node.is(Op::float_divide)) || chain.nodes.size() > longest_chain)
        return std::nullopt;
      chain.nodes.insert(chain.nodes.begin(), noisy);
      if (node.operands().size() == 1) continue;
      const NodeId other = node.slots[is_second ? 0 : 1];
      if (is_noisy_[other] || !suits_as_operand(node, other)) return std::nullopt;
      if (graph_.nodes[other].kind == Node::Kind::constant) continue;
      if (chain.side.value_or(other) != other) return std::nullopt;
      chain.side = other;
    }
    return ranges_[graph_.nodes[chain.nodes[0]].slots[0]].is_listed() ? std::optional(chain) : std::nullopt;
  }

  Value result_at(const Chain& chain, u64 units) {
    values_[chain.nodes[0]] = Value::of(static_cast<f64>(units) * noise_unit);
    for (const NodeId id : std::span(chain.nodes).subspan(1)) values_[id] = evaluate(graph_.nodes[id], values_);
    return values_[chain.nodes.back()];
  }

  /// For noise from `low` to `high`. Where the result changes is found by bisection.
  NodeId staircase(const Chain& chain, NodeId noise, u64 low, u64 high) {
    const Value first = result_at(chain, low);
    const NodeId constant = builder_.constant(graph_.nodes[chain.nodes.back()].type, first);
    if (result_at(chain, high) == first) return constant;
    u64 changed = high;
    while (changed - low > 1) {
      const u64 middle = low + (changed - low) / 2;
      (result_at(chain, middle) == first ? low : changed) = middle;
    }
    const NodeId bound = builder_.constant(Type::real, Value::of(static_cast<f64>(changed) * noise_unit));
    const NodeId is_below = builder_.apply(Op::float_less, {noise, bound});
    return builder_.apply(Op::select, {is_below, constant, staircase(chain, noise, changed, high)});
  }

  NodeId rewrite(const Chain& chain, std::span<const NodeId> earlier) {
    const NodeId calls = graph_.nodes[chain.nodes[0]].slots[0];
    return by_value(builder_, earlier[calls], ranges_[calls], [&](Value call) {
      const NodeId noise = builder_.noise(builder_.constant(call.as_int()));
      if (!chain.side) return staircase(chain, noise, 0, highest_noise);
      return by_value(builder_, earlier[*chain.side], ranges_[*chain.side], [&](Value side) {
        values_[*chain.side] = side;
        return staircase(chain, noise, 0, highest_noise);
      });
    });
  }

  const Graph& graph_;
  std::vector<Range> ranges_;
  /// Whether a node is a float that comes from `noise()` by way of floats alone.
  std::vector<bool> is_noisy_;
  std::vector<Value> values_;
  Builder builder_;
};

}  // namespace

Graph with_noise_thresholds(const Graph& graph, const std::vector<Range>& fields) {
  return NoiseRewriter(graph, fields).run();
}

Graph with_chance_thresholds(const Graph& graph, const std::vector<Range>& fields) {
  const std::vector<Range> ranges = node_ranges(graph, fields);
  Builder builder;
  return builder.finish(
      rebuild(builder, graph, [&](NodeId id, std::span<const NodeId> earlier) -> std::optional<NodeId> {
        const Node& node = graph.nodes[id];
        if (node.kind != Node::Kind::chance || !can_be_ordered(ranges[node.slots[0]])) return std::nullopt;
        return by_value(builder, earlier[node.slots[0]], ranges[node.slots[0]], [&](Value p) {
          const auto threshold = static_cast<f64>(kernels::chance_threshold(p.as_float()));
          return builder.chance(node.field, builder.constant(Type::real, Value::of(threshold * 0x1p-32)));
        });
      }));
}

std::optional<u64> noise_threshold(const Graph& graph, const Node& node) {
  if (!node.is(Op::float_less) || graph.nodes[node.slots[0]].kind != Node::Kind::noise) return std::nullopt;
  const Node& bound = graph.nodes[node.slots[1]];
  const f64 units = bound.value.as_float() / noise_unit;
  const bool is_whole = units > 0 && units <= static_cast<f64>(highest_noise) && units == std::floor(units);
  return bound.kind == Node::Kind::constant && is_whole ? std::optional(static_cast<u64>(units)) : std::nullopt;
}

}  // namespace biota::dsl::cell
