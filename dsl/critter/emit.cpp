#include "dsl/critter/emit.hpp"

#include <set>
#include <span>

#include "dsl/common/code_writer.hpp"
#include "dsl/critter/entry_points.hpp"
#include "kernels/critters/smell_by_cost.hpp"
#include "kernels/critters/state.hpp"

namespace biota::dsl::critter {
namespace {

using kernels::critters::Instruction;
using kernels::critters::Laws;
using kernels::critters::Opcode;

std::string_view name_of(Opcode opcode) {
#define BIOTA_NAME(name) #name,
  constexpr std::string_view names[] = {BIOTA_OPCODES(BIOTA_NAME)};
#undef BIOTA_NAME
  return names[static_cast<int>(opcode)];
}

std::vector<Instruction> compile(const Node& program, Dialect dialect) {
  const std::vector<Gene> genes = flatten(program);
  std::vector<kernels::critters::Note> notes(genes.size() + 1);
  std::vector<Instruction> code(kernels::critters::most_instructions(genes[0].size));
  code.resize(kernels::critters::Compiler(genes.data(), dialect, notes.data(), code.data()).run());
  return code;
}

/// Whether the test at `place` leads, through cheap instructions that change nothing, to one with the same target.
bool joins_next_test(const std::vector<Instruction>& code, std::size_t place, const std::set<std::size_t>& targets) {
  constexpr std::size_t longest = 4;
  constexpr Opcode harmless[] = {
      Opcode::add,           Opcode::multiply,         Opcode::cell_add,          Opcode::cell_subtract,
      Opcode::cell_multiply, Opcode::cell_compare,     Opcode::read_at,           Opcode::nearby_at,
      Opcode::ahead_near,    Opcode::glance_nearby_at, Opcode::glance_ahead_near, Opcode::own_looks};
  for (std::size_t next = place + 1; next <= place + longest && !targets.contains(next); ++next) {
    if (std::count(std::begin(harmless), std::end(harmless), code[next].opcode) == 0) return false;
    if (code[next].count > 0) return code[next].jump == code[place].jump;
  }
  return false;
}

/// A processor cannot predict what a hex holds, but mostly can whether a whole condition holds. So with `joins_tests`
/// the tests of an `and` share one branch. Parallel turns do without, since each look is a chance of a conflict.
void emit_native(CodeWriter& out, std::size_t number, const std::vector<Instruction>& code, bool joins_tests) {
  std::set<std::size_t> targets;
  for (const Instruction& at : std::span(code).subspan(1)) {
    if (at.count > 0 || at.opcode == Opcode::end_pass) targets.insert(at.jump);
  }
  out.line("template <class Senses>");
  out.open("static BIOTA_INLINE Progress program{}(const Actor<Senses>& actor, const Progress& progress)", number);
  // Cells of its own, which the compiler can keep in registers.
  out.line("i32 cells[{}];", code[0].low);
  out.line("Machine<Self, Senses> machine(actor, progress, cells, {{Opcode::heading, 0, 0, {}, {}, {:#x}U}});",
           code[0].operand, code[0].low, code[0].count);
  out.line("u32 leave = 0;");
  bool is_joined = false;
  for (std::size_t place = 1; place < code.size(); ++place) {
    const Instruction& at = code[place];
    if (targets.contains(place)) out.line("at{}:", place);
    if (at.opcode >= Opcode::act) {
      if (at.opcode == Opcode::act)
        out.line("machine.act(Kind::{}, {}, {});", spelling(static_cast<Kind>(at.operand)), at.source, at.low);
      if (at.opcode == Opcode::end_pass) out.line("if (machine.end_pass({})) goto at{};", at.low, at.jump);
      out.line("return machine.progress();");
      continue;
    }
    const std::string call = fmt::format("machine.template execute<Opcode::{}>({}, {}, {})", name_of(at.opcode),
                                         at.source, at.operand, at.low);
    if (at.count == 0) {
      out.line("{};", call);
      continue;
    }
    out.line("leave {}= u32(u32({}) - {:#x}U < {:#x}U);", is_joined ? "|" : "", call, static_cast<u32>(at.low),
             at.count);
    const bool was_joined = is_joined;
    is_joined = joins_tests && joins_next_test(code, place, targets);
    if (was_joined && !is_joined) out.line("leave = as_one_value(leave);");
    // Most rules do not fire. Told nothing, a compiler takes the later ones for cold, and compiles them for size.
    const bool is_to_next_rule = code[at.jump - 1].opcode >= Opcode::act;
    if (!is_joined)
      out.line("if ({}) goto at{};", is_to_next_rule ? "__builtin_expect(leave != 0, 1)" : "leave != 0", at.jump);
  }
  out.close();
  out.blank();
}

/// As kernels/critters/smell.hpp has it, or -1 for no smell. A few reaches serve for all distances where they can, so
/// that most worlds share their kernels.
int smell_reach(const Laws& laws) {
  if (laws.compatible || !laws.dialect.has_smell) return -1;
  if (laws.dialect.smells_by_cost) return laws.max_smell_distance;
  constexpr int widest_in_32_bits = 15;
  for (const int reach : {Laws{}.max_smell_distance, widest_in_32_bits}) {
    if (laws.max_smell_distance <= reach) return reach;
  }
  return kernels::critters::max_smell_distance;
}

void emit_rules(CodeWriter& out, std::string_view name, const Laws& laws, const std::vector<Node>& native,
                bool parallel) {
  const bool is_layered = laws.dialect.smells_by_cost && laws.move_cost <= kernels::critters::dearest_layered_step;
  out.open("struct {}", name);
  out.line("using Self = {};", name);
  out.line("static BIOTA_INLINE constexpr Dialect dialect() {{ return dialect_numbered({}); }}", laws.dialect.number);
  out.line("static constexpr i32 smell_reach = {};", smell_reach(laws));
  out.line("static constexpr i32 smell_step_cost = {};", is_layered ? laws.move_cost : 0);
  out.blank();
  for (std::size_t number = 0; number < native.size(); ++number)
    emit_native(out, number, compile(native[number], laws.dialect), !parallel);
  out.line("template <class Senses>");
  out.open("static BIOTA_INLINE Progress run(u64 digest, const Actor<Senses>& actor, const Progress& progress)");
  for (std::size_t number = 0; number < native.size(); ++number)
    out.line("if (digest == {:#x}UL) return program{}(actor, progress);", digest_of(flatten(native[number]).data()),
             number);
  out.line("return interpret<Self>(actor, progress);");
  out.close();
  out.close(";");
  out.blank();
}

CodeWriter begin_source(std::initializer_list<std::string_view> files, bool is_scalar = true) {
  CodeWriter out;
  if (is_scalar) out.line("{}", scalar_code_line);
  for (const std::string_view file : files) out.include(fmt::format("critters/{}.hpp", file));
  out.blank();
  out.line("namespace biota::kernels::critters {{");
  out.blank();
  return out;
}

template <class Params>
void define_with_rules(CodeWriter& out, const EntryPoint<Params>& kernel, std::string_view rules) {
  out.line("{}", kernel.definition(kernels::critters::block_threads, fmt::format("{}<{}>", kernel.name, rules)));
}

/// Each of `plain` is a kernel that does not depend on the rules.
template <class... Params>
std::string end_source(CodeWriter& out, const EntryPoint<Params>&... plain) {
  (out.line("{}", plain.definition(kernels::critters::block_threads, plain.name)), ...);
  out.blank();
  out.line("}}  // namespace biota::kernels::critters");
  return out.text();
}

}  // namespace

std::string emit_turn_kernels(const kernels::critters::Laws& laws, const Target& target, TurnMethod method,
                              const std::vector<Node>& native) {
  if (method != TurnMethod::parallel) {
    const bool is_helped = method == TurnMethod::helped;
    CodeWriter out = begin_source({is_helped ? "helpers" : "in_order"});
    emit_rules(out, "Rules", laws, native, false);
    is_helped ? define_with_rules(out, entry::take_turns_with_helpers, "Rules")
              : define_with_rules(out, entry::take_turns_in_order, "Rules");
    return end_source(out);
  }
  const bool by_warps = target.is_cuda();
  CodeWriter out = by_warps ? begin_source({"commit", "warp_turns"}) : begin_source({"commit"});
  emit_rules(out, "Rules", laws, native, true);
  define_with_rules(out, by_warps ? entry::try_queued_turns : entry::try_turns, "Rules");
  if (by_warps)
    out.line("{}", entry::queue_turns.definition(kernels::critters::block_threads, entry::queue_turns.name));
  return end_source(out, entry::publish_turns, entry::find_survivors, entry::commit_turns);
}

std::string emit_chain_kernel(const kernels::critters::Laws& laws) {
  CodeWriter out = begin_source({"chains"});
  emit_rules(out, "ChainRules", laws, {}, true);
  define_with_rules(out, entry::follow_chains, "ChainRules");
  return end_source(out);
}

std::string emit_upkeep_kernels() {
  CodeWriter out = begin_source({"breeding", "collection", "manna", "render", "statistics"}, false);
  return end_source(out, entry::breed, entry::drop_manna, entry::find_live_programs, entry::move_programs,
                    entry::move_critters, entry::list_genomes, entry::sum_quantity, entry::sum_traits,
                    entry::gather_hexes, entry::draw_pixel, entry::draw_dot);
}

std::string list_bytecode(const Node& program, Dialect dialect) {
  const std::vector<Instruction> code = compile(program, dialect);
  std::string text;
  for (const Instruction& at : std::span(code).subspan(1)) {
    text += fmt::format(
        "{:4}  {} cell {}, {}", &at - code.data(), name_of(at.opcode), at.source,
        at.opcode == Opcode::act ? std::string(spelling(static_cast<Kind>(at.operand))) : std::to_string(at.operand));
    if (at.opcode > Opcode::save && at.opcode < Opcode::act) text += fmt::format("; plus {}", at.low);
    if (at.opcode == Opcode::end_pass) text += fmt::format("; go to {}", at.jump);
    if (at.count > 0)
      text += fmt::format("; if in {}..{} go to {}", at.low, static_cast<i32>(at.low + at.count - 1), at.jump);
    text += '\n';
  }
  return text;
}

}  // namespace biota::dsl::critter
