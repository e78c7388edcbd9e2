#include "dsl/cell/separate_draws.hpp"

#include <algorithm>

#include "dsl/cell/builder.hpp"
#include "dsl/cell/thresholds.hpp"
#include "kernels/automata/cell_random.hpp"

namespace biota::dsl::cell {
namespace {

/// If the node is a test: its draw, with that one test.
std::optional<Draw> draw_of(const Graph& graph, const Node& node) {
  const Node& first = graph.nodes[node.slots[0]];
  if (node.kind == Node::Kind::chance && first.kind == Node::Kind::constant)
    return Draw{Draw::Kind::chance, node.field, {kernels::chance_threshold(first.value.as_float())}};
  if (const std::optional<u64> threshold = noise_threshold(graph, node)) {
    const Node& call = graph.nodes[first.slots[0]];
    if (call.kind == Node::Kind::constant) return Draw{Draw::Kind::noise, call.value.as_int(), {*threshold}};
  }
  return node.kind == Node::Kind::wins ? std::optional(Draw{Draw::Kind::contest, 0, {}, {node.offset}}) : std::nullopt;
}

class DrawSeparator {
 public:
  DrawSeparator(const Graph& graph, int first_field) : graph_(graph), first_field_(first_field) {}

  std::optional<SeparatedDraws> run() {
    find_tests();
    std::vector<int> first_tests{0};
    for (const Draw& draw : draws_) first_tests.push_back(first_tests.back() + draw.tests());

    Graph every_node = graph_;
    every_node.outputs.clear();
    for (NodeId id = 0; id < graph_.size(); ++id) every_node.outputs.push_back(id);
    copies_ =
        rebuild(builder_, every_node, [&](NodeId id, std::span<const NodeId> /*earlier*/) -> std::optional<NodeId> {
          if (!tests_.contains(id)) return std::nullopt;
          return builder_.read(first_field_ + first_tests[tests_[id].draw] + tests_[id].place, Type::boolean, {});
        });

    std::vector<NodeId> outputs;
    for (const NodeId output : graph_.outputs) outputs.push_back(copies_[output]);
    outputs.resize(outputs.size() + first_tests.back());
    for (int draw = 0; draw < std::ssize(draws_); ++draw) {
      const std::vector<NodeId> needs = needs_during(draw);
      for (const auto& [id, test] : tests_) {
        if (test.draw != draw) continue;
        const Node& node = graph_.nodes[id];
        outputs[graph_.outputs.size() + first_tests[draw] + test.place] =
            node.kind == Node::Kind::wins ? copies_[node.slots[0]] : needs[id];
      }
    }
    Graph rest = builder_.finish(outputs);
    if (std::ranges::any_of(rest.nodes, &Node::is_random)) return std::nullopt;
    return SeparatedDraws{std::move(rest), std::move(draws_)};
  }

 private:
  struct Test {
    int draw = 0;
    /// Among the draw's.
    int place = 0;
  };

  void find_tests() {
    for (NodeId id = 0; id < graph_.size(); ++id) {
      const Node& node = graph_.nodes[id];
      latest_draws_.push_back(-1);
      for (const NodeId operand : node.operands())
        latest_draws_[id] = std::max(latest_draws_[id], latest_draws_[operand]);
      const std::optional<Draw> own = draw_of(graph_, node);
      if (!own) continue;
      auto draw = std::ranges::find_if(
          draws_, [&](const Draw& other) { return other.kind == own->kind && other.number == own->number; });
      if (draw == draws_.end()) draw = draws_.insert(draw, {own->kind, own->number});
      tests_[id] = {static_cast<int>(draw - draws_.begin()), draw->tests()};
      draw->thresholds.insert(draw->thresholds.end(), own->thresholds.begin(), own->thresholds.end());
      draw->askers.insert(draw->askers.end(), own->askers.begin(), own->askers.end());
      latest_draws_[id] = tests_[id].draw;
    }
  }

  NodeId both(NodeId a, NodeId b) { return builder_.apply(Op::logical_and, {a, b}); }
  NodeId either(NodeId a, NodeId b) { return builder_.apply(Op::logical_or, {a, b}); }

  /// False only where a boolean cannot be `value`, whatever `draw` and those after it give.
  NodeId may_be(NodeId id, bool value, int draw) {
    if (latest_draws_[id] < draw) return value ? copies_[id] : builder_.apply(Op::logical_not, {copies_[id]});
    const Node& node = graph_.nodes[id];
    if (node.is(Op::logical_not)) return may_be(node.slots[0], !value, draw);
    if (!node.is(Op::logical_and) && !node.is(Op::logical_or)) return builder_.constant(true);
    if (const auto known = possibilities_.find({id, value}); known != possibilities_.end()) return known->second;
    const NodeId first = may_be(node.slots[0], value, draw);
    const NodeId second = may_be(node.slots[1], value, draw);
    return possibilities_[{id, value}] =
               node.is(Op::logical_and) == value ? both(first, second) : either(first, second);
  }

  /// Where a node heeds its operand number `slot`.
  NodeId heeds(const Node& node, std::size_t slot, int draw) {
    if (node.is(Op::select) && slot > 0) return may_be(node.slots[0], slot == 1, draw);
    if (node.is(Op::logical_and) || node.is(Op::logical_or))
      return may_be(node.slots[1 - slot], node.is(Op::logical_and), draw);
    return builder_.constant(true);
  }

  /// For the nodes that depend on that draw: where they are needed.
  std::vector<NodeId> needs_during(int draw) {
    possibilities_.clear();
    std::vector<bool> depends;
    for (NodeId id = 0; id < graph_.size(); ++id) {
      depends.push_back(
          (tests_.contains(id) && tests_[id].draw == draw) ||
          std::ranges::any_of(graph_.nodes[id].operands(), [&](NodeId operand) { return depends[operand]; }));
    }
    const NodeId everywhere = builder_.constant(true);
    std::vector<NodeId> needs(graph_.size(), builder_.constant(false));
    for (const NodeId output : graph_.outputs) needs[output] = everywhere;
    for (NodeId id = graph_.size() - 1; id >= 0; --id) {
      const Node& node = graph_.nodes[id];
      for (std::size_t slot = 0; slot < node.operands().size(); ++slot) {
        const NodeId operand = node.slots[slot];
        if (depends[operand]) needs[operand] = either(needs[operand], both(needs[id], heeds(node, slot, draw)));
      }
    }
    return needs;
  }

  const Graph& graph_;
  int first_field_;
  std::vector<Draw> draws_;
  std::map<NodeId, Test> tests_;
  /// By node: the last draw that it depends on, or -1.
  std::vector<int> latest_draws_;
  std::vector<NodeId> copies_;
  std::map<std::pair<NodeId, bool>, NodeId> possibilities_;
  Builder builder_;
};

}  // namespace

std::optional<SeparatedDraws> separate_draws(const Graph& graph, int first_field) {
  return DrawSeparator(graph, first_field).run();
}

}  // namespace biota::dsl::cell
