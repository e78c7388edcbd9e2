#include "dsl/simulanka/ir.hpp"

#include <fmt/format.h>

namespace biota::dsl::simulanka::ir {
namespace {

using enum Form;

/// Enough that a test of whether any lane needs it is worth its time.
constexpr int slow = 100;

constexpr CodeInfo same(Code code, std::string_view name, Form form, const char* source, int cost = 1) {
  return {code, name, form, source, source, cost};
}
constexpr CodeInfo scalar_only(Code code, std::string_view name, Form form, const char* source,
                               bool gives_value = false) {
  return {code, name, form, source, nullptr, slow, gives_value};
}
constexpr CodeInfo by_lanes(Code code, std::string_view name, const char* source, bool gives_value = false) {
  return {code, name, bits, source, source, slow, gives_value, true};
}

constexpr CodeInfo code_table[] = {
    same(Code::copy, "copy", bits, "{0}", 0),
    {Code::negate, "negate", bits, "kernels::negate({0})", "lanes::negate({0})", 1},
    {Code::add, "add", bits, "kernels::add({0}, {1})", "lanes::add({0}, {1})", 1},
    {Code::subtract, "subtract", bits, "kernels::subtract({0}, {1})", "lanes::subtract({0}, {1})", 1},
    {Code::multiply, "multiply", bits, "kernels::multiply({0}, {1})", "lanes::multiply({0}, {1})", 1},
    {Code::divide, "divide", bits, "kernels::divide({0}, {1})", "lanes::divide({0}, {1})", 20},
    {Code::divide_speculatively, "divide", bits, "divide_as_floats({0}, {1})", "lanes::divide({0}, {1})", 20},
    {Code::remainder, "remainder", bits, "kernels::remainder({0}, {1})", "lanes::remainder({0}, {1})", 20},
    // The divisor is a positive number, which the compiler turns into a multiplication.
    same(Code::divide_by_constant, "divide", bits, "{0} / {1}", 20),
    same(Code::remainder_by_constant, "remainder", bits, "{0} % {1}", 20),
    {Code::abs, "abs", bits, "kernels::abs({0})", "lanes::abs({0})", 1},
    {Code::min, "min", bits, "kernels::min({0}, {1})", "lanes::min({0}, {1})", 1},
    {Code::max, "max", bits, "kernels::max({0}, {1})", "lanes::max({0}, {1})", 1},
    same(Code::bit_or, "bit_or", bits, "{0} | {1}"),
    same(Code::halve, "halve", bits, "{0} >> 1"),
    {Code::distance, "distance", bits, "distance({0}, {1})", "lanes::distance({0}, {1})", slow},
    {Code::random, "random", bits, "draws.between({0}, {1})", "group.random({mask}, {0}, {1})", slow},

    same(Code::equal, "equal", truth, "{0} == {1}"),
    same(Code::unequal, "unequal", truth, "{0} != {1}"),
    same(Code::less, "less", truth, "{0} < {1}"),
    same(Code::at_most, "at_most", truth, "{0} <= {1}"),
    same(Code::greater, "greater", truth, "{0} > {1}"),
    same(Code::at_least, "at_least", truth, "{0} >= {1}"),
    {Code::invert, "not", truth, "!{0}", "~{0}", 1},
    same(Code::both, "both", truth, "{0} & {1}"),
    {Code::truth_to_int, "to_int", bits, "i32({0})", "{0} & 1", 1},
    {Code::truth_to_boolean, "to_boolean", bits, "1 + i32({0})", "1 - {0}", 1},
    {Code::choose, "choose", bits, "select({0}, {1}, {2})", "{0} ? {1} : {2}", 1},

    scalar_only(Code::value_to_int, "to_int", bits, "world.to_int({0})"),
    scalar_only(Code::values_equal, "equal", truth, "world.equal({0}, {1})"),
    scalar_only(Code::bits_if_kind, "bits_if_kind", bits, "only({0}, Kind({1}))"),
    scalar_only(Code::parent, "parent", bits, "self | {0} << parent_shift"),
    scalar_only(Code::slot_in_crossover, "slot_in_crossover", bits, "world.slot_in_crossover({0})"),

    // A column and a slot.
    {Code::load, "load", bits, "world.at({0}, {1})", "group.gather({0}, {mask}, {1})", 1},
    scalar_only(Code::load_value, "load", bits, "world.value_at({0}, {1})", true),
    by_lanes(Code::find, "find", "world.find({0}, {1}, is_shared)"),
    by_lanes(Code::length, "length", "world.lists.length({0})"),
    by_lanes(Code::item, "item", "world.lists.item({0}, {1})", true),
    by_lanes(Code::grid_item, "grid_item", "world.index({0}, {1}, {2}, {3}, is_shared)", true),
    same(Code::population, "population", uniform, "world.count"),
    scalar_only(Code::count_members, "count_members", bits, "{0} ? i32({1}) : {2}"),
    scalar_only(Code::pop, "pop", bits, "world.lists.pop({0})", true),
    scalar_only(Code::make_list, "make_list", bits, "world.lists.make({0}, {1})"),
    scalar_only(Code::printed, "printed", bits, "world.printed"),
    scalar_only(Code::reserve, "reserve", bits, "world.reserve()"),

    // These change the variable that is their first operand. Only those who `define` it read what they have put there,
    // so it needs no mask. Neither do `narrow` and `widen`, which are the second halves of `&&` and `||`.
    same(Code::define, "define", none, "{0} = {1};", 0),
    same(Code::assign, "assign", none, "{0} = {1};"),
    {Code::accumulate, "accumulate", none, "{0} = kernels::add({0}, {1});", "{0} = lanes::add({0}, {1});", 1},
    same(Code::narrow, "narrow", none, "{0} &= {1};"),
    same(Code::widen, "widen", none, "{0} |= {1};"),

    // A column, a slot and a value. In a block that runs in vectors the slot is always `self`.
    {Code::store, "store", none, "world.at({0}, {1}) = {2};", "group.set_own({0}, {mask}, {2});", 1},
    scalar_only(Code::store_value, "store", none, "world.set_value({0}, {1}, {2});"),
    scalar_only(Code::defer, "defer", none, "world.lists.defer({1}, {0}, {3}, {2});"),
    scalar_only(Code::move, "move", none, "world.move({0}, {1}, {2});"),
    scalar_only(Code::fill, "fill", none, "world.lists.fill({0}, {1}, {2});"),
    scalar_only(Code::set_item, "set_item", none, "world.lists.set({0}, {1}, {2});"),
    scalar_only(Code::push, "push", none, "world.lists.push({0}, {1});"),
    scalar_only(Code::print, "print", none, "world.print({0});"),
    scalar_only(Code::print_lists, "print_lists", none, "world.print_lists({0});"),
    scalar_only(Code::admit, "admit", none, "world.admit();"),
    scalar_only(Code::link, "link", none, "world.link({0});"),

    scalar_only(Code::spend, "spend", none, "allowance -= {0};"),
    {Code::spend_on_turns, "spend_on_turns", none, "allowance -= {0} / for_turns_per_cost;",
     "group.spend({mask}, {0} / for_turns_per_cost);", 1},
    {Code::may_repeat, "may_repeat", none, "if (--allowance < 0) return world.lists.fail(Trouble::allowance), 0;",
     "if (!group.may_repeat({mask})) return;", 1},
    {Code::note_loop, "note_loop", none, "", "group.note_loop({mask}, {0});", 1},
    {Code::finish, "finish", none, "return {0};", "result = {mask} ? {0} : result;", 1},

    // The heads of those that have a body. A `count` has its turn and its limit, and a `scope` and a `leave` a label.
    same(Code::when, "when", none, "if ({0})"),
    same(Code::loop, "loop", none, "while (true)", slow),
    same(Code::end_loop_unless, "end_loop_unless", none, "if (!{0}) break;"),
    same(Code::count, "count", none, "for ({0} = 1; {0} <= {1}; ++{0})", slow),
    same(Code::scope, "scope", none, "", 0),
    same(Code::leave, "leave", none, "goto label{0};"),

    // Only `add_deadlines` makes these. The second has a loop's turn, and the third its place and what is live there.
    scalar_only(Code::stop_if_late, "stop_if_late", none, "if (task.is_late()) return 0;"),
    scalar_only(Code::stop_if_late_at_times, "stop_if_late", none, "if (({0} & 255) == 0 && task.is_late()) return 0;"),
    scalar_only(Code::pause_if_late, "pause_if_late", none, ""),

    // Only if-conversion makes these. A mask is all ones or all zeros, in a scalar too.
    {Code::to_mask, "to_mask", bits, "-i32({0})", "{0}", 0},
    same(Code::mask_and, "mask_and", bits, "{0} & {1}"),
    same(Code::mask_and_not, "mask_and_not", bits, "{0} & ~{1}"),
    {Code::any_lane, "any_lane", uniform, "{0} != 0", "lanes::any({0})", 1},
    same(Code::clear_lanes, "clear_lanes", none, "{0} &= ~{1};"),
    {Code::blend, "blend", none, "{0} = select({mask} != 0, {1}, {0});", "{0} = {mask} ? {1} : {0};", 1},
    {Code::accumulate_masked, "accumulate", none, "{0} = kernels::add({0}, {1} & {mask});",
     "{0} = lanes::add({0}, {1} & {mask});", 1},
};

constexpr bool lists_every_code_in_order() {
  for (std::size_t i = 0; i < std::size(code_table); ++i) {
    if (static_cast<std::size_t>(code_table[i].code) != i) return false;
  }
  return code_table[std::size(code_table) - 1].code == Code::accumulate_masked;
}
static_assert(lists_every_code_in_order());

std::string to_string(const Operand& operand) {
  constexpr std::string_view prefixes[] = {"", "", "#", "", "v", "t", "turn"};
  return operand.kind == Operand::Kind::self
             ? "self"
             : fmt::format("{}{}", prefixes[static_cast<int>(operand.kind)], operand.id);
}

}  // namespace

const CodeInfo& info(Code code) { return code_table[static_cast<std::size_t>(code)]; }

Form form_of(const Instruction& instruction) {
  const Form form = info(instruction.code).form;
  return form == bits && instruction.result.type == Type::any ? boxed : form;
}

std::string to_string(const Instructions& code, int depth) {
  const std::string indent(std::size_t{2} * depth, ' ');
  std::string text;
  for (const Instruction& instruction : code) {
    text += indent;
    if (instruction.result.exists()) text += to_string(instruction.result) + " = ";
    text += info(instruction.code).name;
    for (const Operand& operand : instruction.operands) text += ' ' + to_string(operand);
    if (instruction.mask.exists()) text += " under " + to_string(instruction.mask);
    text += '\n' + to_string(instruction.body, depth + 1);
    if (!instruction.otherwise.empty()) text += indent + "else\n" + to_string(instruction.otherwise, depth + 1);
  }
  return text;
}

}  // namespace biota::dsl::simulanka::ir
