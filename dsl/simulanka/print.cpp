#include "dsl/simulanka/print.hpp"

#include <algorithm>

namespace biota::dsl::simulanka {
namespace {

using ir::Code;
using ir::Form;
using ir::Instruction;
using ir::Operand;

class Printer {
 public:
  Printer(int lanes, int first_label, CodeWriter& out) : is_vector_(lanes > 1), first_label_(first_label), out_(out) {}

  void function(const ir::Function& given) {
    for (std::size_t i = 0; i < given.locals.size(); ++i)
      out_.line("{} v{}{{}};", cpp_type(given.locals[i] == Type::any ? Form::boxed : Form::bits), i);
    std::string jumps;
    ir::walk(given.body, [&](const Instruction& each) {
      if (each.code == Code::pause_if_late)
        jumps += fmt::format(" case {}: goto resume{};", each.operands[0].id, first_label_ + each.operands[0].id);
    });
    is_jumped_into_ = !jumps.empty();
    if (is_jumped_into_) out_.line("switch (task.paused_place()) {{{} }}", jumps);
    instructions(given.body);
  }

 private:
  std::string_view cpp_type(Form form) const {
    if (form == Form::boxed) return "Value";
    if (form == Form::uniform) return "i64";
    return is_vector_ ? "Ints" : form == Form::truth ? "bool" : "i32";
  }

  std::string bits_of(const Operand& operand) const {
    const auto in_every_lane = [&](const std::string& scalar) {
      return fmt::format(fmt::runtime(is_vector_ ? "lanes::all(i32({}))" : "i32({})"), scalar);
    };
    switch (operand.kind) {
      case Operand::Kind::constant: return in_every_lane(std::to_string(operand.id));
      case Operand::Kind::turn: return in_every_lane(counter_of(operand));
      case Operand::Kind::self: return is_vector_ ? "group.self" : "self";
      case Operand::Kind::local: return fmt::format("v{}", operand.id);
      case Operand::Kind::temporary: return fmt::format("t{}", operand.id);
      default: return std::to_string(operand.id);
    }
  }

  static std::string counter_of(const Operand& turn) { return fmt::format("turn{}", turn.id); }

  static std::string boxed_if_wanted(const Operand& operand, const std::string& bits) {
    return operand.is_boxed && operand.type != Type::any
               ? fmt::format("box({}, Kind::{})", bits, type_name(operand.type))
               : bits;
  }

  std::string fill(const char* pattern, const Instruction& instruction, std::vector<std::string> operands) const {
    operands.resize(4);
    std::string text = fmt::format(fmt::runtime(pattern), operands[0], operands[1], operands[2], operands[3],
                                   fmt::arg("mask", bits_of(instruction.mask)));
    return info(instruction.code).gives_value && form_of(instruction) != Form::boxed ? text + ".bits" : text;
  }

  /// The first two operands are vectors, and any others are numbers.
  std::string lane_by_lane(const Instruction& instruction) const {
    std::vector<std::string> vectors(2, "Ints{}");
    std::vector<std::string> scalars;
    for (const Operand& operand : instruction.operands) {
      const std::size_t place = scalars.size();
      if (place < 2) vectors[place] = bits_of(operand);
      scalars.push_back(boxed_if_wanted(operand, place == 0 ? "a" : place == 1 ? "b" : bits_of(operand)));
    }
    return fmt::format("lanes::one_by_one({}, [&](i32 a, i32 b) {{ return {}; }}, {}, {})", bits_of(instruction.mask),
                       fill(info(instruction.code).scalar, instruction, scalars), vectors[0], vectors[1]);
  }

  std::string source_of(const Instruction& instruction) const {
    const ir::CodeInfo& code = info(instruction.code);
    if (is_vector_ && code.goes_lane_by_lane) return lane_by_lane(instruction);
    const std::vector<Operand>& given = instruction.operands;
    std::vector<std::string> operands;
    for (const Operand& operand : given) operands.push_back(boxed_if_wanted(operand, bits_of(operand)));
    if (instruction.code == Code::count) operands[0] = counter_of(given[0]);
    if (instruction.code == Code::leave) operands[0] = std::to_string(first_label_ + given[0].id);
    if (instruction.code == Code::load && given[1].kind == Operand::Kind::turn) {
      // One load serves every lane. In a flat loop, the 64-bit counter shows that the loads are consecutive.
      const std::string load = fill(code.scalar, instruction, {operands[0], counter_of(given[1])});
      return is_vector_ ? fmt::format("lanes::all({})", load) : load;
    }
    if (instruction.code == Code::load && given[1].kind == Operand::Kind::self && is_vector_)
      return fmt::format("group.own({})", operands[0]);
    return fill(is_vector_ ? code.vector : code.scalar, instruction, operands);
  }

  /// As in a search for the nearest. Made into a conditional move, the branch would have each turn of the loop wait for
  /// the comparison of the turn before, since the next one reads from whoever was picked.
  static bool picks_an_individual(const Instruction& branch) {
    return branch.code == Code::when && std::ranges::any_of(branch.body, [](const Instruction& each) {
             return each.code == Code::assign && each.operands[0].type == Type::individual;
           });
  }

  void block(const std::string& head, const ir::Instructions& code, bool keeps_branch = false) {
    out_.open("{}", head);
    if (keeps_branch) out_.line("BIOTA_KEEP_BRANCH;");
    instructions(code);
    out_.close();
  }

  void pause(const Instruction& instruction) {
    std::string variables = "draws, allowance";
    for (const Operand& live : std::span(instruction.operands).subspan(1))
      variables += ", " + (live.kind == Operand::Kind::turn ? counter_of(live) : bits_of(live));
    out_.open("if (task.is_late())");
    out_.line("return task.save({}, {}), 0;", instruction.operands[0].id, variables);
    out_.line("resume{}: task.restore({});", first_label_ + instruction.operands[0].id, variables);
    out_.close();
  }

  /// C++ lets a jump pass a declaration only if that has no initialiser.
  void define(std::string_view type, const std::string& name, const std::string& value) {
    out_.line("{} {}{} = {};", type, name, is_jumped_into_ ? "; " + name : "", value);
  }

  void instructions(const ir::Instructions& code) {
    for (const Instruction& instruction : code) {
      const std::string source = source_of(instruction);
      const Code what = instruction.code;
      if (what == Code::count) out_.line("i64 {};", counter_of(instruction.operands[0]));
      if (what == Code::pause_if_late) {
        pause(instruction);
      } else if (instruction.result.exists()) {
        define(cpp_type(form_of(instruction)), bits_of(instruction.result), source);
      } else if (what == Code::when || what == Code::loop || what == Code::count || what == Code::scope) {
        block(source, instruction.body, !is_vector_ && picks_an_individual(instruction));
        if (!instruction.otherwise.empty()) block("else", instruction.otherwise);
        if (what == Code::scope) out_.line("label{}:;", first_label_ + instruction.operands[0].id);
      } else if (!source.empty()) {
        out_.line("{}", source);
      }
    }
  }

  bool is_vector_;
  bool is_jumped_into_ = false;
  int first_label_;
  CodeWriter& out_;
};

}  // namespace

void print(const ir::Function& function, int lanes, int first_label, CodeWriter& out) {
  Printer(lanes, first_label, out).function(function);
}

}  // namespace biota::dsl::simulanka
