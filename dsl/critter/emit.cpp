#include "dsl/critter/emit.hpp"

#include <set>

#include "dsl/common/code_writer.hpp"
#include "kernels/critters/bytecode.hpp"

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

void emit_native(CodeWriter& out, std::size_t number, const Node& program) {
  const std::vector<Instruction> code = compile(program);
  std::set<std::size_t> targets{0};
  for (const Instruction& at : code) targets.insert(at.count > 0 ? at.jump : 0);
  out.line("template <class Machine>");
  out.open("static BIOTA_INLINE Choice program{}(Machine machine)", number);
  out.line("i32 a = 0;");
  for (std::size_t place = 0; place < code.size(); ++place) {
    const Instruction& at = code[place];
    if (targets.contains(place)) out.line("at{}:", place);
    if (at.opcode == Opcode::act) {
      out.line("return machine.act(Kind::{}, a, {});", spelling(static_cast<Kind>(at.operand)), at.low);
    } else if (at.opcode > Opcode::act) {
      if (at.opcode == Opcode::end_pass) out.line("if (machine.end_pass({})) goto at0;", at.low);
      out.line("return machine.wait();");
    } else {
      out.line("a = machine.execute(Known<Opcode::{}>{{}}, a, {});", name_of(at.opcode), at.operand);
      if (at.count > 0)
        out.line("if (u32(a) - {:#x}U < {:#x}U) goto at{};", static_cast<u32>(at.low), at.count, at.jump);
    }
  }
  out.close();
  out.blank();
}

void emit_rules(CodeWriter& out, const kernels::critters::Laws& laws, const std::vector<Node>& native) {
  const int usual_reach = kernels::critters::Laws{}.max_smell_distance;
  const int reach = laws.max_smell_distance <= usual_reach ? usual_reach : kernels::critters::max_smell_distance;
  out.open("struct Rules");
  out.line("static constexpr bool spring = {};", laws.spring);
  out.line("static constexpr i32 smell_reach = {};", laws.compatible || laws.spring ? -1 : reach);
  out.blank();
  for (std::size_t number = 0; number < native.size(); ++number) emit_native(out, number, native[number]);
  out.line("template <class MachineWith>");
  out.open("static BIOTA_INLINE Choice choose(u64 digest, const MachineWith& machine_with)");
  for (std::size_t number = 0; number < native.size(); ++number) {
    // Cells of its own, which the compiler can keep in registers.
    out.open("if (digest == {:#x}UL)", digest_of(flatten(native[number]).data()));
    out.line("i32 cells[fixed_entries + {}];", depth_of(native[number]));
    out.line("return program{}(machine_with(cells));", number);
    out.close();
  }
  out.line("return BytecodeOnly<Rules>::choose(digest, machine_with);");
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

/// Each is a function, perhaps with template arguments, and its parameter type.
std::string end_source(CodeWriter& out,
                       std::initializer_list<std::pair<std::string_view, std::string_view>> entry_points) {
  for (const auto& [function, params] : entry_points) {
    out.line("BIOTA_KERNEL({}_kernel, {}, block_threads, {})", function.substr(0, function.find('<')), params,
             function);
  }
  out.blank();
  out.line("}}  // namespace biota::kernels::critters");
  return out.text();
}

}  // namespace

std::string emit_turn_kernels(const kernels::critters::Laws& laws, bool parallel, const std::vector<Node>& native) {
  CodeWriter out = begin_source({parallel ? "commit" : "in_order"});
  emit_rules(out, laws, native);
  if (!parallel) return end_source(out, {{"take_turns_in_order<Rules>", "World"}});
  return end_source(out, {{"try_turns<Rules>", "ParallelStep"},
                          {"publish_turns", "ParallelStep"},
                          {"follow_chains<Rules>", "ParallelStep"},
                          {"find_survivors", "ParallelStep"},
                          {"commit_turns", "ParallelStep"}});
}

std::string emit_upkeep_kernels() {
  CodeWriter out = begin_source({"breeding", "collection", "manna", "render", "statistics"});
  return end_source(out, {{"breed", "World"},
                          {"drop_manna", "MannaFall"},
                          {"find_live_programs", "Collection"},
                          {"move_programs", "Collection"},
                          {"move_critters", "Collection"},
                          {"list_genomes", "Count"},
                          {"sum_quantity", "Count"},
                          {"gather_hexes", "Gathering"},
                          {"draw_pixel", "Picture"},
                          {"draw_dot", "Picture"}});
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
