// Compiles a genome to bytecode. It runs on the device, where genomes are born, and so does not recurse.
#pragma once

#include "kernels/critters/analysis.hpp"

namespace biota::kernels::critters {

class Compiler {
 public:
  /// `notes` has room for one more than the genes, and `code` for `most_instructions`.
  BIOTA_INLINE Compiler(const Gene* genes, Dialect dialect, Note* notes, Instruction* code)
      : genes_(genes), dialect_(dialect), notes_(notes), code_(code), analysis_(genes, dialect, notes) {}

  /// Gives the number of instructions.
  BIOTA_INLINE i32 run() {
    const i32 size = genes_[0].size;
    emit(Opcode::heading, zero_cell, 0, first_temporary);
    for (i32 node = 1; node < size;) {
      if (notes_[node].start != 0 || genes_[node].kind == Kind::rule) latest_target_ = length_;
      notes_[node].start = u16(length_);
      node = enter(node);
    }
    notes_[size].start = u16(length_);
    emit(Opcode::no_rule);
    for (i32 i = 0; i < length_; ++i) code_[i].jump = notes_[code_[i].jump].start;
    return length_;
  }

 private:
  BIOTA_INLINE i32 end_of(i32 node) const { return analysis_.end_of(node); }
  BIOTA_INLINE i32 second_child(i32 node) const { return analysis_.second_child(node); }
  BIOTA_INLINE bool is_constant(i32 node) const { return notes_[node].is_constant; }
  BIOTA_INLINE i32 value_of(i32 node) const { return notes_[node].value; }

  BIOTA_INLINE void emit(Opcode opcode, i32 source = zero_cell, i32 operand = 0, i32 low = 0) {
    code_[length_++] = {opcode, u8(source), 0, operand, low, 0};
  }

  /// The cell that holds a node's value as it stands, or -1. Not the pass number: the machine must see each read of it.
  BIOTA_INLINE i32 cell_of(i32 node) const {
    const i32 entry = analysis_.entry_read_by(node);
    return entry < entries_in_cells && entry != pass_entry ? entry : -1;
  }

  /// Whether a node is the value of an update, and is a cell plus or minus a constant.
  BIOTA_INLINE bool is_increment(i32 node) const {
    const i32 parent = notes_[node].parent;
    return genes_[parent].kind == Kind::update && node != parent + 1 &&
           is_between(genes_[node].kind, Kind::add, Kind::subtract) && cell_of(node + 1) >= 0 &&
           is_constant(second_child(node));
  }

  /// Whether a node is the pass number, in a comparison with a constant.
  BIOTA_INLINE bool is_tested_pass(i32 node) const {
    const i32 parent = notes_[node].parent;
    return analysis_.entry_read_by(node) == pass_entry && is_relation(genes_[parent].kind) &&
           is_constant(node == parent + 1 ? end_of(node) : parent + 1);
  }

  /// Otherwise its parent's instruction can take it as it stands.
  BIOTA_INLINE bool needs_code(i32 node) const {
    return !is_constant(node) && cell_of(node) < 0 && !is_increment(node) && !is_tested_pass(node);
  }

  /// The cell in which an instruction finds an operand. For a constant it is the zero.
  BIOTA_INLINE i32 source_of(i32 node) {
    if (const i32 cell = cell_of(node); cell >= 0) {
      code_[0].operand = max(code_[0].operand, cell + 1 - dialect_.first_free_entry());
      return cell;
    }
    const i32 parent = notes_[node].parent;
    const bool was_saved = end_of(node) < end_of(parent) && needs_code(end_of(node));
    return is_constant(node) ? zero_cell : was_saved ? notes_[parent].free_cell : accumulator;
  }

  BIOTA_INLINE i32 save(i32 cell) {
    emit(Opcode::save, accumulator, cell);
    code_[0].low = max(code_[0].low, cell + 1);
    return cell;
  }

  static BIOTA_INLINE bool has_operands(Kind kind) {
    return kind == Kind::update || (kind > Kind::command && kind != Kind::both && kind != Kind::either);
  }

  /// Starts on a node, and gives the next to start on.
  BIOTA_INLINE i32 enter(i32 node) {
    const Kind kind = genes_[node].kind;
    if (kind == Kind::rule) ++rule_;
    if (!is_constant(node)) {
      if (!has_operands(kind)) return node + 1;
      for (i32 child = node + 1; child < end_of(node); child = end_of(child)) {
        if (needs_code(child)) return child;
      }
    }
    // Finishes it, and each parent that this completes.
    for (;; node = notes_[node].parent) {
      finish(node);
      const i32 parent = notes_[node].parent;
      if (parent == 0) return notes_[node + 1].is_always(true) ? genes_[0].size : end_of(node);
      if (end_of(node) == end_of(parent)) continue;
      if (!has_operands(genes_[parent].kind)) return end_of(node);
      if (!needs_code(end_of(node))) continue;
      save(notes_[parent].free_cell);
      return end_of(node);
    }
  }

  /// Emits what is left of a node, once its children are done.
  BIOTA_INLINE void finish(i32 node) {
    const Kind kind = genes_[node].kind;
    const Role role = role_of(kind);
    if (is_constant(node)) {
      if (role == Role::condition) go_to(node, value_of(node) != 0 ? notes_[node].if_true : notes_[node].if_false);
    } else if (is_relation(kind)) {
      compare(node);
    } else if (is_arithmetic(kind)) {
      calculate(node);
    } else if (role == Role::expression) {
      sense(node);
    } else if (role == Role::update) {
      update(node);
    } else if (role == Role::action) {
      const bool has_argument = kind >= Kind::tag;
      if (has_argument && is_constant(node + 1)) emit(Opcode::add, zero_cell, value_of(node + 1));
      emit(Opcode::act,
           !has_argument           ? zero_cell
           : is_constant(node + 1) ? accumulator
                                   : source_of(node + 1),
           i32(kind), rule_);
    } else if (role == Role::command &&
               role_of(genes_[child_at(genes_, node, child_count(genes_, node) - 1)].kind) == Role::update) {
      emit(Opcode::end_pass, zero_cell, 0, rule_);
      code_[0].count |= u32(rule_bit(rule_));
      code_[length_ - 1].jump = u16(analysis_.restart_after(notes_[node].parent));
    }
  }

  BIOTA_INLINE void go_to(i32 node, i32 target) {
    if (target == end_of(node)) return;
    code_[length_++] = {Opcode::add, zero_cell, u16(target), 0, 0, 1};
    notes_[target].start = 1;
  }

  BIOTA_INLINE void update(i32 node) {
    const i32 index = node + 1;
    const i32 value = second_child(node);
    const i32 entry = value_of(index);
    const bool increments = is_increment(value);
    const i32 source = source_of(increments ? value + 1 : value);
    const i32 constant = increments ? value_of(second_child(value)) : is_constant(value) ? value_of(value) : 0;
    const i32 addend = increments && genes_[value].kind == Kind::subtract ? negate(constant) : constant;
    if (!is_constant(index)) {
      emit(Opcode::write, source, source_of(index), addend);
    } else if (entry >= dialect_.entry_of_posture()) {
      emit(entry == dialect_.entry_of_posture() ? Opcode::write_posture : Opcode::write_at, source, entry, addend);
    }
  }

  BIOTA_INLINE void sense(i32 node) {
    const Kind kind = genes_[node].kind;
    if (kind == Kind::smell) return emit(Opcode::smell);
    const bool is_known = is_constant(node + 1);
    const i32 argument = is_known ? value_of(node + 1) : 0;
    const i32 source = source_of(node + 1);
    if (kind == Kind::negate) return emit(Opcode::multiply, source, -1);
    if (kind == Kind::random) return emit(Opcode::random, source, argument);
    if (!is_known)
      return emit(kind == Kind::memory ? Opcode::read : kind == Kind::nearby ? Opcode::nearby : Opcode::ahead, source);
    if (kind == Kind::memory) return emit(argument == pass_entry ? Opcode::pass : Opcode::read_at, source, argument);
    if (kind == Kind::nearby) return emit(Opcode::nearby_at, source, i32(wrap(argument, 6)));
    if (argument >= 0 && argument <= near_reach)
      return emit(argument == 0 ? Opcode::own_looks : Opcode::ahead_near, source, argument);
    emit(Opcode::add, zero_cell, argument);
    emit(Opcode::ahead, accumulator);
  }

  /// Joins a remainder to the last instruction, if that is a division and both constants are small.
  BIOTA_INLINE bool takes_digits(i32 modulus) {
    Instruction& last = code_[length_ - 1];
    if (last.opcode != Opcode::divide || min(last.operand, modulus) < 1 || max(last.operand, modulus) > 0x7FFF)
      return false;
    last.opcode = Opcode::digits;
    last.operand |= modulus << 16;
    return true;
  }

  BIOTA_INLINE void calculate(i32 node) {
    const Kind kind = genes_[node].kind;
    const bool swaps = is_constant(node + 1) && (kind == Kind::add || kind == Kind::multiply);
    const i32 left = swaps ? second_child(node) : node + 1;
    const i32 right = swaps ? node + 1 : second_child(node);
    if (kind == Kind::modulo && is_constant(right) && needs_code(left) && takes_digits(value_of(right))) return;
    if (is_constant(right)) {
      const Opcode opcode =
          kind <= Kind::subtract ? Opcode::add : Opcode(i32(Opcode::multiply) + i32(kind) - i32(Kind::multiply));
      return emit(opcode, source_of(left), kind == Kind::subtract ? negate(value_of(right)) : value_of(right));
    }
    const auto opcode = Opcode(i32(Opcode::cell_add) + i32(kind) - i32(Kind::add));
    if (!is_constant(left)) return emit(opcode, source_of(right), source_of(left));
    const i32 source = needs_code(right) ? save(notes_[node].free_cell) : source_of(right);
    emit(Opcode::add, zero_cell, value_of(left));
    emit(opcode, source, accumulator);
  }

  BIOTA_INLINE void compare(i32 node) {
    const Kind kind = genes_[node].kind;
    const bool swaps = is_constant(node + 1);
    const i32 left = swaps ? second_child(node) : node + 1;
    const i32 right = swaps ? node + 1 : second_child(node);
    if (!is_constant(right)) {
      emit(Opcode::cell_compare, source_of(right), source_of(left));
    } else if (is_tested_pass(left)) {
      emit(Opcode::pass_against, zero_cell, value_of(right));
    } else if (!needs_code(left)) {
      emit(Opcode::add, source_of(left));
    }
    const Kind mirrored = kind == Kind::unequal ? kind : Kind(2 * i32(Kind::equal) - i32(kind));
    test(node, swaps ? mirrored : kind, is_constant(right) ? value_of(right) : 0);
  }

  /// Makes the last instruction compare its result with `right`. One of the relation's targets is always the code
  /// that follows, so it jumps on the other outcome.
  BIOTA_INLINE void test(i32 node, Kind relation, i32 right) {
    constexpr i64 lowest = -i64(max_int) - 1;
    constexpr i64 all = i64(1) << 32;
    const bool equality = relation == Kind::equal || relation == Kind::unequal;
    const bool includes_right = relation == Kind::less_equal || relation == Kind::greater;
    i64 low = equality ? right : lowest;
    i64 count = equality ? 1 : right - lowest + (includes_right ? 1 : 0);
    const bool holds_inside = relation <= Kind::equal;
    const bool jumps_if_true = notes_[node].if_true != end_of(node);
    const u16 target = jumps_if_true ? notes_[node].if_true : notes_[node].if_false;
    if (holds_inside != jumps_if_true) {
      low += count;
      count = all - count;
    }
    if (count == all) return go_to(node, target);
    Instruction& last = code_[length_ - 1];
    last = {last.opcode, last.source, target, last.operand, i32(u32(low)), u32(count)};
    const bool tells_critters_apart = last.low > least_appearance || i32(u32(low + count)) > least_appearance;
    if (last.opcode >= Opcode::nearby_at && last.opcode <= Opcode::nearby && !tells_critters_apart)
      last.opcode = Opcode(i32(last.opcode) + i32(Opcode::glance_nearby_at) - i32(Opcode::nearby_at));
    notes_[target].start = 1;
    join_tests();
  }

  /// Makes one test of the last two, if they are of the same value and their ranges meet.
  BIOTA_INLINE void join_tests() {
    const Instruction last = code_[length_ - 1];
    Instruction& before = code_[length_ - 2];
    if (latest_target_ == length_ - 1 || before.opcode != last.opcode || before.source != last.source ||
        before.operand != last.operand || before.jump != last.jump || last.source == accumulator ||
        last.opcode == Opcode::random || is_between_cells(last.opcode) || before.count + last.count < last.count)
      return;
    if (u32(last.low) + last.count == u32(before.low)) {
      before.low = last.low;
    } else if (u32(before.low) + before.count != u32(last.low)) {
      return;
    }
    before.count += last.count;
    --length_;
  }

  const Gene* genes_;
  Dialect dialect_;
  Note* notes_;
  Instruction* code_;
  Analysis analysis_;
  i32 length_ = 0;
  /// The latest place in the code to which anything jumps.
  i32 latest_target_ = 0;
  i32 rule_ = -1;
};

}  // namespace biota::kernels::critters
