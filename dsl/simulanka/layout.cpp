#include "dsl/simulanka/layout.hpp"

namespace biota::dsl::simulanka {

Layout lay_out(const Program& program) {
  Layout layout;
  const auto take = [&](int property) {
    const int first = layout.columns;
    layout.columns += program.properties[property].type == Type::any ? 2 : 1;
    return first;
  };
  for (int property = 0; property < std::ssize(program.properties); ++property) layout.column.push_back(take(property));
  layout.own_column = layout.column;
  const Effects& routine = program.routine.effects;
  for (const int property : routine.writes) {
    if (!program.snapshot || !routine.reads_of_others.contains(property)) continue;
    layout.own_column[property] = take(property);
    layout.is_buffered = true;
  }
  layout.uses_arena = program.snapshot && routine.writes_to_others;
  for (const Block* block : program.kernel_blocks()) {
    layout.looks_up |= block->effects.looks_up;
    layout.uses_arena |= block->effects.changes_lists;
    layout.prints |= block->effects.prints;
  }
  if (layout.looks_up) layout.columns += 2;
  return layout;
}

}  // namespace biota::dsl::simulanka
