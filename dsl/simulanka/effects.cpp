#include "dsl/simulanka/effects.hpp"

#include "dsl/simulanka/infer.hpp"

namespace biota::dsl::simulanka {
namespace {

/// Finds the properties whose lists may have a second holder. Any other is given only literals, and is used only to
/// reach its items.
class Sharing {
 public:
  explicit Sharing(const Program& program) : program_(program) {
    for (const Block* block : program.kernel_blocks()) {
      for (const Variant& variant : block->variants) {
        copies_parents_ = block == &program.crossover;
        walk(variant.body, [&](const Node& node) { copies_parents_ &= !assigns_a_parent_or_child(node); });
        walk(variant.body, [&](const Node& node) { visit(node); });
      }
    }
  }

  /// Whether the node is a change that a thread of `self` may make in place, unseen.
  bool is_private_change(const Node& node, const Effects& effects) const {
    if (node.op != Op::pop && !(node.op == Op::assign && node[0].op == Op::index)) return false;
    const Node& list = node.op == Op::pop ? node[0] : node[0][0];
    return list.op == Op::field && list[0].op == Op::self && !shared_.contains(list.property) &&
           !effects.reads_of_others.contains(list.property);
  }

 private:
  static bool is_local(const Node& node, int first, int last) {
    return node.op == Op::local && node.local >= first && node.local <= last;
  }
  static bool assigns_a_parent_or_child(const Node& node) {
    return (node.op == Op::assign || node.op == Op::each) && is_local(node[0], 0, 2);
  }

  /// `child.p = parent2.p` takes over a copy that is about to be dropped.
  bool is_handed_on(const Node& node) const {
    return copies_parents_ && node[1].op == Op::field && node[1].property == node[0].property &&
           is_local(node[0][0], 2, 2) && is_local(node[1][0], 0, 1);
  }

  void visit(const Node& node) {
    if (node.op == Op::assign && node[0].op == Op::field) {
      if (is_handed_on(node)) return;
      if (node[1].op != Op::list) shared_.insert(node[0].property);
    }
    for (std::size_t i = 2; node.op == Op::spawn && i < node.children.size(); ++i) {
      if (node[i][1].op != Op::list || is_named_by_another_initialiser(node, node[i][0].local))
        shared_.insert(program_.species[node.species].properties[i - 2]);
    }
    const bool first_is_subject = node.op == Op::index || node.op == Op::length || node.op == Op::push ||
                                  node.op == Op::pop || node.op == Op::assign;
    for (std::size_t i = 0; i < node.children.size(); ++i) {
      const bool stays = i == 0 ? first_is_subject : i == 1 && node.op == Op::each;
      if (node[i].op == Op::field && !stays) shared_.insert(node[i].property);
    }
  }

  static bool is_named_by_another_initialiser(const Node& spawn, int local) {
    int mentions = 0;
    walk(spawn, [&](const Node& node) { mentions += is_local(node, local, local) ? 1 : 0; });
    return mentions > 1;
  }

  const Program& program_;
  std::set<int> shared_;
  bool copies_parents_ = false;
};

bool changes_a_list(const Node& node) {
  return node.op == Op::list || node.op == Op::push || node.op == Op::pop ||
         (node.op == Op::assign && node[0].op == Op::index);
}

void note_effects(const Program& program, const Node& node, Effects& effects) {
  const bool stores = node.op == Op::assign;
  const bool looks_up = node.op == Op::get_at || (node.op == Op::index && may_be_grid(program, node[0].type));
  if (node.op == Op::field && node[0].op != Op::self) effects.reads_of_others.insert(node.property);
  if (looks_up || node.op == Op::distance) effects.reads_of_others.insert({k::x_property, k::y_property});
  if (stores && node[0].op == Op::field) {
    effects.writes.insert(node[0].property);
    effects.writes_to_others |= node[0][0].op != Op::self;
  }
  effects.changes_lists |= changes_a_list(node);
  effects.looks_up |= looks_up;
  effects.prints |= node.op == Op::print;
  effects.spawns |= node.op == Op::spawn;
}

}  // namespace

void infer_effects(Program& program) {
  program.fitness.effects.writes.insert(k::fitness_property);
  const Sharing sharing(program);
  for (Block* block : program.blocks()) {
    Effects& effects = block->effects;
    for (const Variant& variant : block->variants)
      walk(variant.body, [&](const Node& node) { note_effects(program, node, effects); });
    for (const Variant& variant : block->variants) {
      walk(variant.body, [&](const Node& node) {
        effects.disturbs_lists |= changes_a_list(node) && !sharing.is_private_change(node, effects);
      });
    }
    const bool sees_writes =
        !(block == &program.routine && program.snapshot) &&
        std::ranges::any_of(effects.writes, [&](int property) { return effects.reads_of_others.contains(property); });
    block->is_independent =
        !(sees_writes || effects.writes_to_others || effects.disturbs_lists || effects.prints || effects.spawns);
  }
}

}  // namespace biota::dsl::simulanka
