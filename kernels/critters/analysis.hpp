// What can be known of a genome's rules without running them. Mutation fills a genome with constant conditions and with
// updates that do nothing, and the compiler leaves those out.
#pragma once

#include "kernels/critters/bytecode.hpp"
#include "kernels/critters/laws.hpp"

namespace biota::kernels::critters {

/// What is worked out about a gene. Targets are genes, until they are looked up in `start`.
struct Note {
  u16 parent;
  u16 if_true;
  u16 if_false;
  /// Where its code starts. Until it has any, whether some instruction jumps to it.
  u16 start;
  u8 free_cell;
  /// It need not be run: an expression or condition that always gives `value`, an update that cannot change anything,
  /// or a rule whose condition is always false.
  bool is_constant;
  /// Running it may draw a random number, which changes what later draws give.
  bool draws;
  /// Of a condition: it is false in every pass but the first.
  bool is_for_first_pass;
  /// Unless it is constant, the `entry_bit` of all that it may read. For an update or a command, all that it may write.
  i32 value;

  BIOTA_INLINE u32 entries() const { return is_constant ? 0 : u32(value); }
  BIOTA_INLINE bool is_always(bool truth) const { return is_constant && (value != 0) == truth; }
};

BIOTA_INLINE u32 entry_bit(i32 entry) { return 1U << min(entry, 31); }
BIOTA_INLINE bool is_relation(Kind kind) { return is_between(kind, Kind::less, Kind::unequal); }
BIOTA_INLINE bool is_arithmetic(Kind kind) { return is_between(kind, Kind::add, Kind::modulo); }

/// It does not recurse, since a GPU thread has little stack.
class Analysis {
 public:
  /// `notes` has room for one more than the genes.
  BIOTA_INLINE Analysis(const Gene* genes, Dialect dialect, Note* notes)
      : genes_(genes), dialect_(dialect), notes_(notes) {
    notes_[0] = {};
    for (i32 node = 0; node < genes[0].size; ++node) pass_down(node);
    for (i32 node = genes[0].size - 1; node > 0; --node) sum_up(node);
  }

  BIOTA_INLINE i32 end_of(i32 node) const { return node + genes_[node].size; }
  BIOTA_INLINE i32 second_child(i32 node) const { return end_of(node + 1); }

  /// The entry that a node reads, if it is memory at a constant index. Otherwise -1.
  BIOTA_INLINE i32 entry_read_by(i32 node) const {
    return genes_[node].kind == Kind::memory && notes_[node + 1].is_constant ? notes_[node + 1].value : -1;
  }

  /// The rule at which the next pass can start, after this one has fired. Those before it were false, and read nothing
  /// that it writes.
  BIOTA_INLINE i32 restart_after(i32 rule) const {
    const u32 changed = notes_[second_child(rule)].entries() | entry_bit(pass_entry);
    for (i32 other = 1; other < rule; other = end_of(other)) {
      const Note& condition = notes_[other + 1];
      if (condition.draws || (!condition.is_for_first_pass && (condition.entries() & changed) != 0)) return other;
    }
    return notes_[rule + 1].is_for_first_pass && !notes_[rule + 1].draws ? end_of(rule) : rule;
  }

 private:
  static constexpr u32 any_entry = ~0U;

  BIOTA_INLINE void pass_down(i32 node) {
    const Note own = notes_[node];
    const Kind kind = genes_[node].kind;
    for (i32 child = node + 1; child < end_of(node); child = end_of(child)) {
      const bool first = child == node + 1;
      Note note{u16(node), own.if_true, own.if_false, 0,
                u8(node == 0 ? first_temporary : own.free_cell + (first ? 0 : 1))};
      if (first && (kind == Kind::rule || kind == Kind::both)) note.if_true = u16(end_of(child));
      if (first && kind == Kind::either) note.if_false = u16(end_of(child));
      if (kind == Kind::rule) note.if_false = u16(end_of(node));
      notes_[child] = note;
    }
  }

  BIOTA_INLINE void settle(i32 node, i32 value) {
    notes_[node].is_constant = true;
    notes_[node].draws = false;
    notes_[node].value = value;
  }

  BIOTA_INLINE void sum_up(i32 node) {
    const Kind kind = genes_[node].kind;
    Note& note = notes_[node];
    for (i32 child = node + 1; child < end_of(node); child = end_of(child)) {
      note.draws |= notes_[child].draws;
      if (role_of(genes_[child].kind) != Role::action) note.value |= i32(notes_[child].entries());
    }
    if (kind == Kind::number) settle(node, genes_[node].value);
    if (kind == Kind::rule && notes_[node + 1].is_always(false)) settle(node, 0);
    if (kind == Kind::update) sum_up_update(node);
    if (kind == Kind::both || kind == Kind::either) sum_up_junction(node, kind == Kind::either);
    if (is_relation(kind) || is_arithmetic(kind)) sum_up_operator(node);
    if (is_between(kind, Kind::memory, Kind::negate)) sum_up_unary(node);
  }

  BIOTA_INLINE void sum_up_update(i32 node) {
    const Note& index = notes_[node + 1];
    const bool is_assignable = index.value >= dialect_.entry_of_posture() && index.value < max_memory;
    notes_[node].value = i32(!index.is_constant ? any_entry : is_assignable ? entry_bit(index.value) : 0);
    if (notes_[node].value == 0 && !notes_[node].draws) settle(node, 0);
  }

  /// `decisive` is the truth with which the first operand leaves the second unread.
  BIOTA_INLINE void sum_up_junction(i32 node, bool decisive) {
    const Note& first = notes_[node + 1];
    const Note& second = notes_[second_child(node)];
    notes_[node].is_for_first_pass = decisive ? first.is_for_first_pass && second.is_for_first_pass
                                              : first.is_for_first_pass || second.is_for_first_pass;
    if (first.is_always(decisive) || (second.is_always(decisive) && !first.draws)) {
      settle(node, i32(decisive));
    } else if (first.is_constant && second.is_constant) {
      settle(node, second.value);
    }
  }

  BIOTA_INLINE void sum_up_operator(i32 node) {
    const Kind kind = genes_[node].kind;
    const Note& left = notes_[node + 1];
    const Note& right = notes_[second_child(node)];
    if (!right.is_constant) return;
    if (left.is_constant) return settle(node, calculate(kind, left.value, right.value));
    if (is_between(kind, Kind::multiply, Kind::modulo) && right.value == 0 && !left.draws) return settle(node, 0);
    notes_[node].is_for_first_pass = entry_read_by(node + 1) == pass_entry &&
                                     is_between(kind, Kind::less, Kind::equal) &&
                                     right.value <= (kind == Kind::less ? 2 : 1);
  }

  BIOTA_INLINE void sum_up_unary(i32 node) {
    const Kind kind = genes_[node].kind;
    const bool is_known = notes_[node + 1].is_constant;
    const i32 argument = notes_[node + 1].value;
    Note& note = notes_[node];
    if (kind == Kind::negate && is_known) {
      settle(node, negate(argument));
    } else if (is_known &&
               (kind == Kind::random ? argument < 2 : kind == Kind::memory && u32(argument) >= u32(max_memory))) {
      settle(node, 0);
    } else if (kind == Kind::random) {
      note.draws = true;
    } else if (kind == Kind::memory) {
      note.value |= i32(is_known ? entry_bit(argument) : any_entry);
    } else if (kind == Kind::ahead && (!is_known || argument <= 0)) {
      note.value |= i32(entry_bit(dialect_.entry_of_posture()));
    }
  }

  BIOTA_INLINE i32 calculate(Kind kind, i32 a, i32 b) const {
    switch (kind) {
      case Kind::less: return i32(a < b);
      case Kind::less_equal: return i32(a <= b);
      case Kind::equal: return i32(a == b);
      case Kind::greater_equal: return i32(a >= b);
      case Kind::greater: return i32(a > b);
      case Kind::unequal: return i32(a != b);
      case Kind::add: return add(a, b);
      case Kind::subtract: return subtract(a, b);
      case Kind::multiply: return multiply(a, b);
      default: return kind == Kind::divide ? dialect_.quotient(a, b) : dialect_.modulo(a, b);
    }
  }

  const Gene* genes_;
  Dialect dialect_;
  Note* notes_;
};

}  // namespace biota::kernels::critters
