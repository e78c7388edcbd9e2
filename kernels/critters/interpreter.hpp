// Runs the bytecode of a program that has no native code.
#pragma once

#include "kernels/critters/machine.hpp"

namespace biota::kernels::critters {

/// Runs one instruction, and gives the next. That is null once the turn is over or has paused.
template <class Rules, class Senses>
BIOTA_INLINE const Instruction* advance(Machine<Rules, Senses>& machine, const Instruction* code,
                                        const Instruction* at) {
  const Instruction now = *at;
  i32 result = 0;
  switch (now.opcode) {
#define BIOTA_CASE(name) \
  case Opcode::name: result = machine.template execute<Opcode::name>(now.source, now.operand, now.low); break;
    BIOTA_VALUE_OPCODES(BIOTA_CASE)
    BIOTA_STORE_OPCODES(BIOTA_CASE)
#undef BIOTA_CASE
    case Opcode::act: machine.act(Kind(now.operand), now.source, now.low); return nullptr;
    case Opcode::end_pass: return machine.end_pass(now.low) ? code + now.jump : nullptr;
    default: return nullptr;
  }
  return now.jumps_on(result) ? code + now.jump : at + 1;
}

#ifdef __CUDACC_RTC__

template <class Rules, class Senses>
BIOTA_INLINE Progress interpret(const Actor<Senses>& actor, const Progress& progress) {
  const Instruction* const code = actor.world.programs[actor.critter.program].code();
  Machine<Rules, Senses> machine(actor, progress, actor.workspace, *code);
  for (const Instruction* at = code + 1; at != nullptr;) at = advance(machine, code, at);
  return machine.progress();
}

#else

/// Threaded code: each opcode ends with jumps of its own to the next, which a processor predicts better than a shared
/// one. The empty assembly differs in each copy, so that the compiler cannot merge them.
///
/// Even a predicted jump through the table takes several times as long as a plain branch. So the commonest instruction,
/// a test of a cell, is run in place, and an opcode that the compiler tends to follow with another looks for that
/// first.
template <class Rules, class Senses>
BIOTA_BULKY void interpret_threaded(const Actor<Senses>& actor, Progress& progress) {
  // clang-format off
#define BIOTA_LABEL(name) &&on_##name,
  static const void* const labels[] = {BIOTA_OPCODES(BIOTA_LABEL)};
#define BIOTA_JUMPS(name) at->jumps_on(machine.template execute<Opcode::name>(at->source, at->operand, 0))
#define BIOTA_GO_TO(instruction) {                          \
    for (at = instruction; at->opcode == Opcode::add;) {    \
      if (!BIOTA_JUMPS(add)) { ++at; continue; }            \
      BIOTA_KEEP_BRANCH;                                    \
      at = code + at->jump;                                 \
    }                                                       \
    const void* label = labels[u32(at->opcode)];            \
    asm volatile("" : "+r"(label) : "i"(__COUNTER__));      \
    goto* label;                                            \
  }
#define BIOTA_TRY(next, when) if ((when) && at[1].opcode == Opcode::next) { ++at; goto on_##next; }
#define BIOTA_TEST(name)                                                                                  \
  on_##name:                                                                                              \
    if (BIOTA_JUMPS(name)) BIOTA_GO_TO(code + at->jump)                                                   \
    BIOTA_TRY(cell_compare, Opcode::name == Opcode::multiply)                                             \
    BIOTA_TRY(digits, Opcode::name >= Opcode::nearby_at && Opcode::name <= Opcode::nearby)                \
    BIOTA_GO_TO(at + 1)
#define BIOTA_STORE(name)                                              \
  on_##name:                                                           \
    machine.template execute<Opcode::name>(at->source, at->operand, at->low);   \
    BIOTA_TRY(end_pass, Opcode::name != Opcode::save)                  \
    BIOTA_GO_TO(at + 1)
  // clang-format on

  const Instruction* const code = actor.world.programs[actor.critter.program].code();
  const Instruction* at = nullptr;
  i32 cells[cell_count];
  Machine<Rules, Senses> machine(actor, progress, cells, *code);
  BIOTA_GO_TO(code + 1)
  BIOTA_VALUE_OPCODES(BIOTA_TEST)
  BIOTA_STORE_OPCODES(BIOTA_STORE)
on_end_pass:
  if (machine.end_pass(at->low)) BIOTA_GO_TO(code + at->jump)
  goto on_no_rule;
on_act:
  machine.act(Kind(at->operand), at->source, at->low);
on_heading:
on_no_rule:
  progress = machine.progress();

#undef BIOTA_STORE
#undef BIOTA_TEST
#undef BIOTA_TRY
#undef BIOTA_GO_TO
#undef BIOTA_JUMPS
#undef BIOTA_LABEL
}

/// It works on copies, so that native code can keep the caller's in registers. The result is read back a field at a
/// time, since a wide load would have to wait for the narrow stores that wrote it.
template <class Rules, class Senses>
BIOTA_INLINE Progress interpret(Actor<Senses> actor, Progress progress) {
  interpret_threaded<Rules>(actor, progress);
  const Choice& choice = progress.choice;
  return {{choice.action, choice.last_rule, choice.argument, choice.posture, choice.fired},
          progress.pass,
          progress.last_pass,
          progress.drawn,
          progress.smell,
          progress.has_used_pass,
          progress.has_changed_far_entry,
          progress.is_paused};
}

#endif

}  // namespace biota::kernels::critters
