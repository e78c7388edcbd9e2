#include "dsl/simulanka/vectorise.hpp"

#include "dsl/simulanka/flat_loops.hpp"
#include "dsl/simulanka/simd_emitter.hpp"

namespace biota::dsl::simulanka {
namespace {

/// In a block that is independent, the rest have a form for lanes.
bool needs_own_thread(const Node& node) {
  if (node.type == Type::any || node.op == Op::pop) return true;
  if (node.op == Op::each) return node[1].op != Op::constant || node[1].type != Type::environment;
  return node.op == Op::assign && node[0].op == Op::index;
}

int count_nodes(const Block& block, bool (*holds)(const Node&)) {
  int count = 0;
  for (const Variant& variant : block.variants)
    walk(variant.body, [&](const Node& node) { count += holds(node) ? 1 : 0; });
  return count;
}

int count_loops(const Block& block) {
  return count_nodes(block, [](const Node& node) { return node.op == Op::each; });
}

}  // namespace

bool is_worth_vectorising(const Program& program, const Block& block) {
  // Past this, compiling the block a second time takes more than a few seconds.
  constexpr int most_nodes = 3000;
  const bool has_one_self = &block == &program.routine || &block == &program.fitness || &block == &program.mutation;
  const int nodes = count_nodes(block, [](const Node&) { return true; });
  if (!has_one_self || !block.is_independent || nodes == 0 || nodes > most_nodes) return false;
  const auto has_mixed_local = [](const Variant& variant) { return std::ranges::count(variant.locals, Type::any) > 0; };
  if (std::ranges::any_of(block.variants, has_mixed_local) || count_nodes(block, needs_own_thread) > 0) return false;
  return count_loops(block) > 0 || count_nodes(block, goes_lane_by_lane) == 0;
}

void emit_vectorised(const Program& program, const Layout& layout, const Block& block, CodeWriter& out) {
  int flat = 0;
  for (const Variant& variant : block.variants) flat += static_cast<int>(find_flat_loops(variant).loops.size());
  out.open("return run_simd_groups(world, range, {}, [&](SimdGroup& group)", flat > 0 && flat == count_loops(block));
  out.line("Ints result{{}};");
  for (const Variant& variant : block.variants) SimdEmitter(program, layout, block, variant, out).emit();
  if (&block == &program.fitness) out.line("group.set_own(fitness_property, group.present, result);");
  out.close(");");
}

}  // namespace biota::dsl::simulanka
