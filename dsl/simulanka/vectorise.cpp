#include "dsl/simulanka/vectorise.hpp"

#include "dsl/simulanka/lower.hpp"

namespace biota::dsl::simulanka {

bool is_worth_vectorising(const Program& program, const Block& block) {
  // Past this, compiling the block a second time takes more than a few seconds.
  constexpr int most_instructions = 2000;
  const bool has_one_self = &block == &program.routine || &block == &program.fitness || &block == &program.mutation;
  if (!has_one_self || !block.is_independent || block.variants.empty()) return false;

  const Layout layout = lay_out(program);
  int instructions = 0;
  bool has_vector_form = true;
  bool has_loop = false;
  bool goes_lane_by_lane = false;
  for (const Variant& variant : block.variants) {
    has_vector_form &= std::ranges::count(variant.locals, Type::any) == 0;
    walk(lower(program, layout, block, variant).body, [&](const ir::Instruction& each) {
      ++instructions;
      has_vector_form &= info(each.code).vector != nullptr && form_of(each) != ir::Form::boxed;
      has_loop |= each.code == ir::Code::count;
      goes_lane_by_lane |= info(each.code).goes_lane_by_lane;
    });
  }
  // What goes lane by lane is slower than in scalar code, and only a loop over the environment makes up for that.
  return has_vector_form && instructions <= most_instructions && (has_loop || !goes_lane_by_lane);
}

}  // namespace biota::dsl::simulanka
