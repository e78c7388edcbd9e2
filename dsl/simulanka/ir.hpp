// The middle form of a Simulanka block: typed instructions, each of one operation, in structured control flow.
//
// Lowering has made every coercion and the order of every effect explicit. The form does not say how many individuals
// run it at once: after if-conversion the same instructions can be printed for the lanes of a vector.
#pragma once

#include <span>
#include <utility>

#include "dsl/simulanka/tree.hpp"

namespace biota::dsl::simulanka::ir {

/// How a value is held.
enum class Form {
  none,
  bits,     ///< The bits of a value whose type is known.
  boxed,    ///< A `Value`, which says its own kind. It has no vector form.
  truth,    ///< A `bool`, or in a vector a mask.
  uniform,  ///< A number that is the same for all who run the block.
};

struct Operand {
  /// A `number` is one that an instruction needs as it is, such as a column. A `turn` is a loop's counter.
  enum class Kind { none, constant, number, self, local, temporary, turn };

  Kind kind = Kind::constant;
  /// The bits of a constant, the number itself, or which local, temporary or turn.
  i32 id = 0;
  Type type = Type::zero;
  /// The instruction wants it as a `Value`, whatever its type.
  bool is_boxed = false;

  static Operand none() { return {Kind::none}; }
  static Operand constant(i32 bits, Type type = Type::integer) { return {Kind::constant, bits, type}; }
  static Operand number(i64 value) { return {Kind::number, static_cast<i32>(value), Type::integer}; }

  bool exists() const { return kind != Kind::none; }
  Operand boxed() const { return {kind, id, type, true}; }
  /// For a variable of a type that is at least as wide.
  Operand as(Type wider) const { return wider == Type::any ? boxed() : *this; }
};

/// ir.cpp gives each its operands and its meaning.
enum class Code {
  // clang-format off
  copy, negate, add, subtract, multiply, divide, divide_speculatively, remainder, divide_by_constant,
  remainder_by_constant, abs, min, max, bit_or, halve, distance, random,
  equal, unequal, less, at_most, greater, at_least, invert, both, truth_to_int, truth_to_boolean, choose,
  value_to_int, values_equal, bits_if_kind, parent, slot_in_crossover,
  load, load_value, find, length, item, grid_item, population, count_members, pop, make_list, printed, reserve,

  define, assign, accumulate, narrow, widen,
  store, store_value, defer, move, fill, set_item, push, print, print_lists, admit, link,
  spend, spend_on_turns, may_repeat, note_loop, finish,

  when, loop, end_loop_unless, count, scope, leave,

  stop_if_late, stop_if_late_at_times, pause_if_late,

  to_mask, mask_and, mask_and_not, any_lane, clear_lanes, blend, accumulate_masked,
  // clang-format on
};

struct CodeInfo {
  Code code;
  std::string_view name;
  /// Of the result. With `bits`, it is `boxed` instead if the result's type is `any`.
  Form form;
  /// Kernel source with {0}, {1}, ... for the operands, and {mask}. `vector` is null if there is no such form.
  const char* scalar;
  const char* vector;
  /// Roughly, instructions.
  int cost;
  /// The scalar form gives a `Value`, of which a result of known type takes the bits.
  bool gives_value = false;
  /// For a vector, the scalar form is run for each lane in turn.
  bool goes_lane_by_lane = false;
};

const CodeInfo& info(Code code);

struct Instruction;
using Instructions = std::vector<Instruction>;

struct Instruction {
  Code code = Code::copy;
  Operand result = Operand::none();
  std::vector<Operand> operands;
  /// Of `when`, `loop`, `count` and `scope`.
  Instructions body;
  Instructions otherwise;
  /// After if-conversion: the lanes for which it is done.
  Operand mask = Operand::none();
  /// Of a `count`: its body is safe to run whatever its conditions are, so it needs no branch.
  bool is_flat = false;
};

/// A variant of a block.
struct Function {
  std::vector<Type> locals;
  Instructions body;
  /// How many temporaries, turns and labels have been numbered.
  int names = 0;
};

Form form_of(const Instruction& instruction);

/// In order, with each instruction before its bodies.
template <class Visit>
void walk(const Instructions& code, const Visit& visit) {
  for (const Instruction& instruction : code) {
    visit(instruction);
    walk(instruction.body, visit);
    walk(instruction.otherwise, visit);
  }
}

std::string to_string(const Instructions& code, int depth = 0);

}  // namespace biota::dsl::simulanka::ir
