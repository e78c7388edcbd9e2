#include "dsl/critter/emit.hpp"

#include <set>

#include "dsl/common/code_writer.hpp"
#include "dsl/critter/entry_points.hpp"
#include "kernels/critters/bytecode.hpp"
#include "kernels/critters/state.hpp"

namespace biota::dsl::critter {
namespace {

using kernels::critters::Instruction;
using kernels::critters::Opcode;

std::string_view name_of(Opcode opcode) {
  // clang-format off
  constexpr std::string_view names[] = {
      "constant", "cell", "read_at", "read", "pass_against", "nearby_at", "nearby", "ahead_near", "own_looks", "ahead",
      "random", "smell", "save", "add", "subtract", "multiply", "divide", "modulo",
      "cell_add", "cell_subtract", "cell_multiply", "cell_divide", "cell_modulo", "cell_compare",
      "write_at", "write", "act", "end_pass", "no_rule"};
  // clang-format on
  static_assert(std::size(names) == static_cast<std::size_t>(Opcode::no_rule) + 1);
  return names[static_cast<int>(opcode)];
}

std::vector<Instruction> compile(const Node& program) {
  const std::vector<Gene> genes = flatten(program);
  std::vector<kernels::critters::Note> notes(genes.size() + 1);
  std::vector<Instruction> code(kernels::critters::most_instructions(genes[0].size));
  code.resize(kernels::critters::Compiler(genes.data(), notes.data(), code.data()).run());
  return code;
}

/// Whether it tests a hex in a way that comes out the same for any critter there.
bool is_glance(const Instruction& at) {
  const auto is_among_critters = [](u32 bound) {
    return static_cast<i32>(bound) > kernels::critters::least_appearance;
  };
  return (at.opcode == Opcode::nearby_at || at.opcode == Opcode::ahead_near) && at.count > 0 &&
         !is_among_critters(at.low) && !is_among_critters(at.low + at.count);
}

/// Whether the test at `place` leads, through cheap instructions that change nothing, to one with the same target.
bool joins_next_test(const std::vector<Instruction>& code, std::size_t place, const std::set<std::size_t>& targets) {
  constexpr std::size_t longest = 4;
  constexpr Opcode harmless[] = {Opcode::constant,    Opcode::cell,      Opcode::read_at,       Opcode::nearby_at,
                                 Opcode::ahead_near,  Opcode::own_looks, Opcode::add,           Opcode::subtract,
                                 Opcode::multiply,    Opcode::cell_add,  Opcode::cell_subtract, Opcode::cell_multiply,
                                 Opcode::cell_compare};
  for (std::size_t next = place + 1; next <= place + longest && !targets.contains(next); ++next) {
    if (std::count(std::begin(harmless), std::end(harmless), code[next].opcode) == 0) return false;
    if (code[next].count > 0) return code[next].jump == code[place].jump;
  }
  return false;
}

/// A processor cannot predict what a hex holds, but mostly can whether a whole condition holds. So with `joins_tests`
/// the tests of an `and` share one branch. Parallel turns do without, since each look is a chance of a conflict.
void emit_native(CodeWriter& out, std::size_t number, const Node& program, bool joins_tests) {
  const std::vector<Instruction> code = compile(program);
  std::set<std::size_t> targets{0};
  for (const Instruction& at : code) targets.insert(at.count > 0 ? at.jump : 0);
  out.line("template <class Machine>");
  out.open("static BIOTA_INLINE Choice program{}(Machine machine)", number);
  out.line("i32 a = 0;");
  out.line("u32 leave = 0;");
  bool is_joined = false;
  for (std::size_t place = 0; place < code.size(); ++place) {
    const Instruction& at = code[place];
    if (targets.contains(place)) out.line("at{}:", place);
    if (at.opcode == Opcode::act) {
      out.line("return machine.act(Kind::{}, a, {});", spelling(static_cast<Kind>(at.operand)), at.low);
    } else if (at.opcode > Opcode::act) {
      if (at.opcode == Opcode::end_pass) out.line("if (machine.end_pass({})) goto at0;", at.low);
      out.line("return machine.wait();");
    } else {
      if (is_glance(at)) {
        out.line("a = machine.glance(Opcode::{}, {});", name_of(at.opcode), at.operand);
      } else {
        out.line("a = machine.execute(Known<Opcode::{}>{{}}, a, {});", name_of(at.opcode), at.operand);
      }
      if (at.count == 0) continue;
      out.line("leave {}= u32(u32(a) - {:#x}U < {:#x}U);", is_joined ? "|" : "", static_cast<u32>(at.low), at.count);
      is_joined = joins_tests && joins_next_test(code, place, targets);
      // Most rules do not fire. Told nothing, a compiler takes the later ones for cold, and compiles them for size.
      const bool is_to_next_rule = code[at.jump - 1].opcode >= Opcode::act;
      if (!is_joined)
        out.line("if ({}) goto at{};", is_to_next_rule ? "__builtin_expect(leave != 0, 1)" : "leave != 0", at.jump);
    }
  }
  out.close();
  out.blank();
}

void emit_rules(CodeWriter& out, std::string_view name, const kernels::critters::Laws& laws,
                const std::vector<Node>& native, bool parallel) {
  const int usual_reach = kernels::critters::Laws{}.max_smell_distance;
  const int reach = laws.max_smell_distance <= usual_reach ? usual_reach : kernels::critters::max_smell_distance;
  out.open("struct {}", name);
  out.line("static BIOTA_INLINE constexpr Dialect dialect() {{ return dialect_numbered({}); }}", laws.dialect.number);
  out.line("static constexpr i32 smell_reach = {};", laws.compatible || !laws.dialect.has_smell ? -1 : reach);
  out.blank();
  for (std::size_t number = 0; number < native.size(); ++number) emit_native(out, number, native[number], !parallel);
  out.line("template <class MachineWith>");
  out.open("static BIOTA_INLINE Choice choose(u64 digest, const MachineWith& machine_with)");
  for (std::size_t number = 0; number < native.size(); ++number) {
    // Cells of its own, which the compiler can keep in registers.
    out.open("if (digest == {:#x}UL)", digest_of(flatten(native[number]).data()));
    out.line("i32 cells[fixed_entries + {}];", depth_of(native[number]));
    out.line("return program{}(machine_with(cells));", number);
    out.close();
  }
  out.line("return choose_by_bytecode(machine_with);");
  out.close();
  out.close(";");
  out.blank();
}

CodeWriter begin_source(std::initializer_list<std::string_view> files) {
  CodeWriter out;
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

std::string emit_turn_kernels(const kernels::critters::Laws& laws, const Target& target, bool parallel,
                              const std::vector<Node>& native) {
  const bool by_warps = parallel && target.is_cuda();
  CodeWriter out = by_warps ? begin_source({"commit", "warp_turns"}) : begin_source({parallel ? "commit" : "in_order"});
  emit_rules(out, "Rules", laws, native, parallel);
  if (!parallel) {
    define_with_rules(out, entry::take_turns_in_order, "Rules");
    return end_source(out);
  }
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
  CodeWriter out = begin_source({"breeding", "collection", "manna", "render", "statistics"});
  return end_source(out, entry::breed, entry::drop_manna, entry::find_live_programs, entry::move_programs,
                    entry::move_critters, entry::list_genomes, entry::sum_quantity, entry::gather_hexes,
                    entry::draw_pixel, entry::draw_dot);
}

std::string list_bytecode(const Node& program) {
  const std::vector<Instruction> code = compile(program);
  std::string text;
  for (const Instruction& at : code) {
    text += fmt::format(
        "{:4}  {} {}", &at - code.data(), name_of(at.opcode),
        at.opcode == Opcode::act ? std::string(spelling(static_cast<Kind>(at.operand))) : std::to_string(at.operand));
    if (at.count > 0)
      text += fmt::format("; if in {}..{} go to {}", at.low, static_cast<i32>(at.low + at.count - 1), at.jump);
    text += '\n';
  }
  return text;
}

}  // namespace biota::dsl::critter
