#include "dsl/simulanka/flat_loops.hpp"

namespace biota::dsl::simulanka {
namespace {

/// Whether it has no effect but on locals, and is safe to run when its condition is false.
bool is_plain(const Node& node) {
  const bool allowed = [&] {
    switch (node.op) {
      case Op::assign: return node[0].op == Op::local;
      case Op::index: return node[0].type == Type::list;
      case Op::constant:
      case Op::local:
      case Op::self:
      case Op::field:
      case Op::length:
      case Op::distance:
      case Op::abs:
      case Op::min:
      case Op::max:
      case Op::sequence:
      case Op::branch: return true;
      default: return is_arithmetic(node.op) || is_condition(node.op);
    }
  }();
  return allowed && node.type != Type::any && std::ranges::all_of(node.children, is_plain);
}

bool is_candidate(const Node& node) {
  return node.op == Op::each && node[1].op == Op::constant && node[1].type == Type::environment &&
         node[0].type == Type::individual && is_plain(node[2]);
}

bool adds_to(const Node& value, int local) {
  if (value.op == Op::local) return value.local == local;
  if (value.op == Op::subtract) return adds_to(value[0], local);
  return value.op == Op::add && (adds_to(value[0], local) || adds_to(value[1], local));
}

/// What a candidate does with its locals.
struct LoopSurvey {
  const Node* loop;
  /// Of values that may come from before this turn.
  std::map<int, int> carried_reads;
  /// The assignments that are not sure to follow another in this turn, and whether each is under a condition.
  std::map<int, std::vector<std::pair<const Node*, bool>>> first_stores;

  void visit(const Node& node, std::set<int>& defined, bool conditional) {
    if (node.op == Op::local && !defined.contains(node.local)) ++carried_reads[node.local];
    if (node.op == Op::assign) {
      const int local = node[0].local;
      visit(node[1], defined, conditional);
      if (defined.contains(local)) return;
      first_stores[local].emplace_back(&node, conditional);
      if (!adds_to(node[1], local)) defined.insert(local);
    } else if (node.op == Op::branch) {
      visit(node[0], defined, conditional);
      for (const int arm : {1, 2}) {
        std::set<int> inner = defined;
        visit(node[arm], inner, true);
      }
    } else {
      for (const Node& child : node.children) visit(child, defined, conditional);
    }
  }
};

/// `exposed` gets each local that is read somewhere without having been assigned in the same turn of a candidate.
void survey(const Node& node, std::vector<LoopSurvey>& loops, std::set<int>& exposed) {
  if (is_candidate(node)) {
    LoopSurvey& loop = loops.emplace_back(LoopSurvey{&node});
    std::set<int> defined{node[0].local};
    loop.visit(node[2], defined, false);
    for (const auto& read : loop.carried_reads) exposed.insert(read.first);
    return;
  }
  if (node.op == Op::local) exposed.insert(node.local);
  for (const Node& child : node.children) {
    const bool is_target = node.op == Op::assign && &child == node.children.data() && child.op == Op::local;
    if (!is_target) survey(child, loops, exposed);
  }
}

bool plan_stores(const LoopSurvey& loop, const std::set<int>& exposed, std::map<const Node*, FlatStore>& stores) {
  for (const auto& [local, firsts] : loop.first_stores) {
    const auto reads = loop.carried_reads.find(local);
    const bool is_sum = reads != loop.carried_reads.end();
    if (is_sum && reads->second != std::ssize(firsts)) return false;
    for (const auto& [store, conditional] : firsts) {
      const bool fits = is_sum ? (*store)[0].type == Type::integer && adds_to((*store)[1], local)
                               : !conditional || !exposed.contains(local);
      if (!fits) return false;
      stores[store] = is_sum ? FlatStore::sum : exposed.contains(local) ? FlatStore::masked : FlatStore::unmasked;
    }
  }
  return true;
}

}  // namespace

FlatLoops find_flat_loops(const Variant& variant) {
  std::vector<LoopSurvey> loops;
  std::set<int> exposed;
  survey(variant.body, loops, exposed);
  FlatLoops flat;
  for (const LoopSurvey& loop : loops) {
    std::map<const Node*, FlatStore> stores;
    if (!plan_stores(loop, exposed, stores)) continue;
    flat.loops.insert(loop.loop);
    flat.stores.merge(stores);
  }
  return flat;
}

}  // namespace biota::dsl::simulanka
