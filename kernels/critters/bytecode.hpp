// The bytecode that critters run, and its compiler. The compiler runs on the device, where genomes are born.
//
// The machine has an accumulator and an array of cells: the fixed entries of memory, then temporaries. Every
// instruction ends with a range test and a jump, so comparing a sensor with a constant is one instruction.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/critters/genome.hpp"
#include "kernels/critters/laws.hpp"
#include "kernels/critters/map.hpp"

namespace biota::kernels::critters {

constexpr i32 cell_count = fixed_entries + max_depth;
/// No sensor gives less for a critter.
constexpr i32 least_appearance = 1000;

/// `add` and the like take a constant on the right. `cell_add` and the like take a cell on the left, and
/// `cell_compare` gives -1, 0 or 1. `read`, `nearby`, `ahead` and `random` take their argument from the accumulator.
/// `pass_against` gives the pass number, for a comparison with its operand and nothing else.
enum class Opcode : u16 {
  // clang-format off
  constant, cell, read_at, read, pass_against, nearby_at, nearby, ahead_near, own_looks, ahead, random, smell, save,
  add, subtract, multiply, divide, modulo,
  cell_add, cell_subtract, cell_multiply, cell_divide, cell_modulo, cell_compare,
  write_at, write, act, end_pass, no_rule,
  // clang-format on
};

/// Goes on to `jump` if the accumulator is one of the `count` values from `low` upward, going round past the
/// highest int. `act` and `end_pass` have their rule's number in `low`.
struct alignas(16) Instruction {
  Opcode opcode;
  u16 jump;
  i32 operand;
  i32 low;
  u32 count;
};

BIOTA_INLINE constexpr i32 most_instructions(i32 genes) { return 2 * genes + 1; }

/// What the compiler works out about a gene. Targets are genes, until they are looked up in `start`.
struct Note {
  u16 parent;
  u16 if_true;
  u16 if_false;
  u16 start;
  u16 free_cell;
  bool is_constant;
  i32 value;
};

BIOTA_INLINE i32 calculate(Kind kind, i32 a, i32 b) {
  if (kind == Kind::add) return add(a, b);
  if (kind == Kind::subtract) return subtract(a, b);
  return kind == Kind::multiply ? multiply(a, b)
         : kind == Kind::divide ? Dialect::quotient(a, b)
                                : Dialect::modulo(a, b);
}

/// It does not recurse, since a GPU thread has little stack.
class Compiler {
 public:
  /// `notes` has room for one more than the genes, and `code` for `most_instructions`.
  BIOTA_INLINE Compiler(const Gene* genes, Note* notes, Instruction* code)
      : genes_(genes), notes_(notes), code_(code) {}

  /// Gives the number of instructions.
  BIOTA_INLINE i32 run() {
    const i32 size = genes_[0].size;
    notes_[0] = {};
    for (i32 node = 0; node < size; ++node) pass_down(node);
    for (i32 node = size - 1; node >= 0; --node) fold(node);
    for (i32 node = 1; node < size;) {
      notes_[node].start = u16(length_);
      node = enter(node);
    }
    notes_[size].start = u16(length_);
    emit(Opcode::no_rule);
    for (i32 i = 0; i < length_; ++i) code_[i].jump = notes_[code_[i].jump].start;
    return length_;
  }

 private:
  BIOTA_INLINE i32 end_of(i32 node) const { return node + genes_[node].size; }
  BIOTA_INLINE i32 second_child(i32 node) const { return end_of(node + 1); }
  static BIOTA_INLINE bool is_relation(Kind kind) { return is_between(kind, Kind::less, Kind::unequal); }
  static BIOTA_INLINE bool is_arithmetic(Kind kind) { return is_between(kind, Kind::add, Kind::modulo); }

  BIOTA_INLINE void pass_down(i32 node) {
    const Note own = notes_[node];
    const Kind kind = genes_[node].kind;
    for (i32 child = node + 1; child < end_of(node); child = end_of(child)) {
      Note note{u16(node), own.if_true, own.if_false, 0, u16(node == 0 ? fixed_entries : own.free_cell + 1), false, 0};
      const bool first = child == node + 1;
      if (first && (kind == Kind::rule || kind == Kind::both)) note.if_true = u16(end_of(child));
      if (first && kind == Kind::either) note.if_false = u16(end_of(child));
      if (kind == Kind::rule) note.if_false = u16(end_of(node));
      if (first && node > 0) note.free_cell = own.free_cell;
      notes_[child] = note;
    }
  }

  BIOTA_INLINE void fold(i32 node) {
    const Kind kind = genes_[node].kind;
    Note& note = notes_[node];
    if (kind == Kind::number) {
      note.is_constant = true;
      note.value = genes_[node].value;
    } else if (kind == Kind::negate) {
      note.is_constant = notes_[node + 1].is_constant;
      note.value = negate(notes_[node + 1].value);
    } else if (is_arithmetic(kind)) {
      note.is_constant = notes_[node + 1].is_constant && notes_[second_child(node)].is_constant;
      note.value = calculate(kind, notes_[node + 1].value, notes_[second_child(node)].value);
    }
  }

  BIOTA_INLINE void emit(Opcode opcode, i32 operand = 0, i32 low = 0) {
    code_[length_++] = {opcode, 0, operand, low, 0};
  }

  /// The cell that holds a node's value as it stands, or -1. Not the pass number: the machine must see each read of it.
  BIOTA_INLINE i32 cell_of(i32 node) const {
    if (genes_[node].kind != Kind::memory || !notes_[node + 1].is_constant) return -1;
    const i32 entry = notes_[node + 1].value;
    return entry >= 0 && entry < fixed_entries && entry != pass_entry ? entry : -1;
  }

  BIOTA_INLINE bool commutes(i32 node) const {
    return genes_[node].kind == Kind::add || genes_[node].kind == Kind::multiply;
  }

  /// Whether the instruction that ends a node can take its first operand as it stands.
  BIOTA_INLINE bool skips_first(i32 node) const {
    if (genes_[node].kind == Kind::update) return notes_[node + 1].is_constant;
    return (cell_of(node + 1) >= 0 || (commutes(node) && notes_[node + 1].is_constant)) &&
           !notes_[second_child(node)].is_constant;
  }

  /// Starts on a node, and gives the next to start on.
  BIOTA_INLINE i32 enter(i32 node) {
    const Kind kind = genes_[node].kind;
    if (emit_whole(node)) return leave(node);
    if (kind == Kind::rule) ++rule_;
    return (kind == Kind::update || is_relation(kind) || is_arithmetic(kind)) && skips_first(node) ? second_child(node)
                                                                                                   : node + 1;
  }

  /// Emits a node that takes just one instruction, if it is one.
  BIOTA_INLINE bool emit_whole(i32 node) {
    const Kind kind = genes_[node].kind;
    const bool fixed_argument = genes_[node].size > 1 && notes_[node + 1].is_constant;
    const i32 argument = fixed_argument ? notes_[node + 1].value : -1;
    if (notes_[node].is_constant) {
      emit(Opcode::constant, notes_[node].value);
    } else if (cell_of(node) >= 0) {
      emit(Opcode::cell, argument);
    } else if (kind == Kind::memory && argument >= fixed_entries) {
      emit(Opcode::read_at, argument);
    } else if (kind == Kind::nearby && fixed_argument) {
      emit(Opcode::nearby_at, i32(wrap(argument, 6)));
    } else if (kind == Kind::ahead && argument >= 1 && argument <= near_reach) {
      emit(Opcode::ahead_near, argument);
    } else if (kind == Kind::ahead && argument == 0) {
      emit(Opcode::own_looks);
    } else if (kind == Kind::smell) {
      emit(Opcode::smell);
    } else if (is_between(kind, Kind::wait, Kind::mate)) {
      emit(Opcode::act, i32(kind), rule_);
    } else {
      return false;
    }
    return true;
  }

  /// A node's code is done. Finishes each parent that this completes, and gives the next node to start on.
  BIOTA_INLINE i32 leave(i32 node) {
    while (true) {
      const i32 parent = notes_[node].parent;
      const Kind kind = genes_[parent].kind;
      const bool binary = is_relation(kind) || is_arithmetic(kind);
      if (binary && node == parent + 1 && notes_[end_of(node)].is_constant) {
        finish_with_constant(parent, notes_[end_of(node)].value);
      } else if (commutes(parent) && node == parent + 1 && cell_of(end_of(node)) >= 0) {
        emit(kind == Kind::add ? Opcode::cell_add : Opcode::cell_multiply, cell_of(end_of(node)));
      } else if (commutes(parent) && node != parent + 1 && notes_[parent + 1].is_constant) {
        finish_with_constant(parent, notes_[parent + 1].value);
      } else if (parent == 0 || end_of(node) < end_of(parent)) {
        if (binary || kind == Kind::update) emit(Opcode::save, notes_[parent].free_cell);
        return end_of(node);
      } else {
        finish(parent, node);
      }
      node = parent;
    }
  }

  BIOTA_INLINE void finish_with_constant(i32 node, i32 right) {
    const Kind kind = genes_[node].kind;
    if (is_relation(kind) && genes_[node + 1].kind == Kind::memory && notes_[node + 2].is_constant &&
        notes_[node + 2].value == pass_entry) {
      length_ -= 2;  // The constant, and the read.
      emit(Opcode::pass_against, right);
    }
    if (is_relation(kind)) return test(node, right);
    emit(Opcode(i32(Opcode::add) + i32(kind) - i32(Kind::add)), right);
  }

  BIOTA_INLINE void finish(i32 node, i32 last_child) {
    const Kind kind = genes_[node].kind;
    const bool binary = is_relation(kind) || is_arithmetic(kind);
    const i32 left = binary && skips_first(node) ? cell_of(node + 1) : notes_[node].free_cell;
    if (is_relation(kind)) {
      emit(Opcode::cell_compare, left);
      test(node, 0);
    } else if (binary) {
      emit(Opcode(i32(Opcode::cell_add) + i32(kind) - i32(Kind::add)), left);
    } else if (kind == Kind::update) {
      skips_first(node) ? emit(Opcode::write_at, notes_[node + 1].value) : emit(Opcode::write, left);
    } else if (kind == Kind::command && genes_[last_child].kind == Kind::update) {
      emit(Opcode::end_pass, 0, rule_);
    } else if (kind == Kind::tag || kind == Kind::serve) {
      emit(Opcode::act, i32(kind), rule_);
    } else if (kind == Kind::negate) {
      emit(Opcode::multiply, -1);
    } else if (is_between(kind, Kind::memory, Kind::random)) {
      emit(kind == Kind::memory   ? Opcode::read
           : kind == Kind::nearby ? Opcode::nearby
           : kind == Kind::ahead  ? Opcode::ahead
                                  : Opcode::random);
    }
  }

  /// Makes the last instruction compare its result with `right`. One of the relation's targets is always the code
  /// that follows, so it jumps on the other outcome.
  BIOTA_INLINE void test(i32 node, i32 right) {
    constexpr i64 lowest = -i64(max_int) - 1;
    constexpr i64 all = i64(1) << 32;
    const Kind kind = genes_[node].kind;
    const bool equality = kind == Kind::equal || kind == Kind::unequal;
    const bool includes_right = kind == Kind::less_equal || kind == Kind::greater;
    i64 low = equality ? right : lowest;
    i64 count = equality ? 1 : right - lowest + (includes_right ? 1 : 0);
    const bool holds_inside = kind <= Kind::equal;
    const bool jumps_if_true = notes_[node].if_true != end_of(node);
    if (holds_inside != jumps_if_true) {
      low += count;
      count = all - count;
    }
    if (count == all) {
      emit(Opcode::constant, i32(u32(low)));
      count = 1;
    }
    Instruction& last = code_[length_ - 1];
    last = {last.opcode, jumps_if_true ? notes_[node].if_true : notes_[node].if_false, last.operand, i32(u32(low)),
            u32(count)};
  }

  const Gene* genes_;
  Note* notes_;
  Instruction* code_;
  i32 length_ = 0;
  i32 rule_ = -1;
};

}  // namespace biota::kernels::critters
