// Runs a critter's bytecode until it chooses an action.
//
// `Rules` gives what is fixed when kernels are compiled: `dialect()`, and `smell_reach`, which is -1 for no smell.
// Its `choose` runs the commonest programs as native code: see dsl/critter/emit.hpp.
// `View` gives the world as of this turn: see in_order.hpp and parallel.hpp. It is told what has been looked at.
#pragma once

#include "kernels/critters/smell.hpp"

namespace biota::kernels::critters {

struct Choice {
  Kind action;
  i32 argument;
  i32 posture;
  i32 last_rule;
};

/// An opcode in native code, where each instruction is written out and so has its switch folded away.
template <Opcode opcode>
struct Known {
  BIOTA_INLINE constexpr operator Opcode() const { return opcode; }
};

template <class Rules, class View>
class Machine {
 public:
  /// `memory` is the critter's general entries, and `cells` has room for `cell_count`.
  BIOTA_INLINE Machine(const World& world, View& view, const Critter& critter, Hex self, i32* memory, i32* cells)
      : world_(world),
        view_(view),
        critter_(critter),
        self_(self),
        memory_(memory),
        cells_(cells),
        draws_(world.keys.turn, critter.id),
        forward_(world.strides[self.direction()]),
        last_rule_(critter.last_rule) {
    cells[memsize_entry] = critter.attributes.memsize;
    cells[defense_entry] = critter.attributes.defense;
    cells[offense_entry] = critter.attributes.offense;
    cells[size_entry] = self.size();
    cells[energy_entry] = self.energy;
    cells[pass_entry] = 1;
    cells[tag_entry] = self.tag();
    cells[posture_entry] = self.posture();
  }

  BIOTA_INLINE Choice interpret() {
    const Instruction* const code = world_.programs[critter_.program].code();
    i32 a = 0;
    for (const Instruction* at = code;;) {
      if (at->opcode < Opcode::act) {
        a = execute(at->opcode, a, at->operand);
        if (u32(a) - u32(at->low) < at->count) {
          at = code + at->jump;
        } else {
          ++at;
        }
      } else if (at->opcode == Opcode::end_pass && end_pass(at->low)) {
        at = code;
      } else {
        return at->opcode == Opcode::act ? act(Kind(at->operand), a, at->low) : wait();
      }
    }
  }

  /// Any instruction before `act`. It gives the new accumulator. `Code` is an Opcode, or a Known one.
  template <class Code>
  BIOTA_INLINE i32 execute(Code opcode, i32 a, i32 operand) {
    switch (Opcode(opcode)) {
      case Opcode::constant: return operand;
      case Opcode::cell: return cells_[operand];
      case Opcode::read_at: return operand < critter_.attributes.memsize ? memory_[operand - fixed_entries] : 0;
      case Opcode::read: return read(a);
      case Opcode::pass_against: return pass_against(operand);
      case Opcode::nearby_at: return nearby(self_.direction() + operand);
      case Opcode::nearby: return nearby((self_.direction() + a % 6 + 6) % 6);
      case Opcode::ahead_near: view_.note_ahead(operand); return sense(view_.see(critter_.slot + operand * forward_));
      case Opcode::own_looks: return appearance(self_, cells_[posture_entry], 0);
      case Opcode::ahead: return ahead(a);
      case Opcode::random: return random(a);
      case Opcode::smell: return smell();
      case Opcode::save: return cells_[operand] = a;
      case Opcode::add: return add(a, operand);
      case Opcode::subtract: return subtract(a, operand);
      case Opcode::multiply: return multiply(a, operand);
      case Opcode::divide: return Dialect::quotient(a, operand);
      case Opcode::modulo: return Dialect::modulo(a, operand);
      case Opcode::cell_add: return add(cells_[operand], a);
      case Opcode::cell_subtract: return subtract(cells_[operand], a);
      case Opcode::cell_multiply: return multiply(cells_[operand], a);
      case Opcode::cell_divide: return Dialect::quotient(cells_[operand], a);
      case Opcode::cell_modulo: return Dialect::modulo(cells_[operand], a);
      case Opcode::cell_compare: return i32(cells_[operand] > a) - i32(cells_[operand] < a);
      case Opcode::write_at: write(operand, a); return a;
      case Opcode::write: write(cells_[operand], a); return a;
      default: __builtin_unreachable();
    }
  }

  /// `nearby_at` or `ahead_near`, for a test that cannot tell one critter from another.
  BIOTA_INLINE i32 glance(Opcode opcode, i32 operand) {
    const bool is_ahead = opcode == Opcode::ahead_near;
    is_ahead ? view_.note_ahead(operand) : view_.note_nearby(turned(self_.direction(), operand));
    const Hex hex = view_.see(critter_.slot + (is_ahead ? operand * forward_ : stride_at(operand)));
    const i32 occupied = -i32(hex.has_critter());
    return (least_appearance & occupied) | (hex.energy & ~occupied);
  }

  BIOTA_INLINE Choice act(Kind action, i32 argument, i32 rule) const {
    return {action, argument, cells_[posture_entry], rule};
  }
  BIOTA_INLINE Choice wait() const { return act(Kind::wait, 0, last_rule_); }

  /// Whether to make another pass. A pass that changed nothing and used no chance would be repeated exactly, until the
  /// pass number makes some test come out otherwise. So those passes are skipped.
  BIOTA_INLINE bool end_pass(i32 rule) {
    last_rule_ = rule;
    cells_[pass_entry] = next_pass_;
    next_pass_ = max_int;
    return cells_[pass_entry] <= world_.laws.max_rules_per_turn;
  }

 private:
  /// For a constant direction. In this form the compiler can merge reads of one hex by different sensors.
  BIOTA_INLINE i32 stride_at(i32 turn) const {
    return turn == 0 ? forward_ : turn == 3 ? -forward_ : world_.strides[self_.direction() + turn];
  }

  BIOTA_INLINE void next_pass_may_differ(bool it_may = true) {
    next_pass_ = it_may ? cells_[pass_entry] + 1 : next_pass_;
  }

  BIOTA_INLINE i32 pass_against(i32 bound) {
    const i32 pass = cells_[pass_entry];
    if (pass <= bound) next_pass_ = min(next_pass_, max(bound, pass + 1));
    return pass;
  }

  BIOTA_INLINE i32 read(i32 entry) {
    next_pass_may_differ(entry == pass_entry);
    if (entry < 0 || entry >= critter_.attributes.memsize) return 0;
    return entry < fixed_entries ? cells_[entry] : memory_[entry - fixed_entries];
  }

  BIOTA_INLINE void write(i32 entry, i32 value) {
    if (entry >= fixed_entries && entry < critter_.attributes.memsize) {
      next_pass_may_differ(memory_[entry - fixed_entries] != value);
      memory_[entry - fixed_entries] = value;
    } else if (entry == posture_entry && value >= 0 && value <= 99) {
      next_pass_may_differ(cells_[posture_entry] != value);
      cells_[posture_entry] = value;
    }
  }

  BIOTA_INLINE i32 random(i32 bound) {
    if (bound < 2) return 0;
    next_pass_may_differ();
    return draws_.below(bound);
  }

  static BIOTA_INLINE i32 appearance(Hex hex, i32 posture, i32 direction) {
    const i32 looks = Rules::dialect().shows_tag_first ? hex.tag() * 100 + hex.size() : hex.size() * 100 + hex.tag();
    return looks * 1000 + posture * 10 + direction;
  }

  static BIOTA_INLINE i32 sense_ground(Hex hex) {
    return hex.has_critter() ? Hex::sight_of_food(hex.food) : hex.energy;
  }

  /// It has no branch, since a processor cannot predict what a hex holds. It often can predict the rule's test of it.
  BIOTA_INLINE i32 sense(Hex hex) const {
    const i32 turn = hex.direction() - self_.direction();
    const i32 occupied = -i32(hex.has_critter());
    return (appearance(hex, hex.posture(), turn + (turn >> 31 & 6)) & occupied) | (hex.energy & ~occupied);
  }

  BIOTA_INLINE i32 nearby(i32 direction) {
    view_.note_nearby(turned(direction, 0));
    return sense(view_.see(critter_.slot + world_.strides[direction]));
  }

  BIOTA_INLINE i32 ahead(i32 given) {
    const bool ground_only = Rules::dialect().senses_ground_alone && given < 0;
    const i32 distance = ground_only ? ~given : given;
    if (distance <= 0) return ground_only ? sense_ground(self_) : appearance(self_, cells_[posture_entry], 0);
    const i32 facing = self_.direction();
    if (distance > near_reach) {
      const Spot from = world_.map.spot(critter_.slot);
      if (!world_.map.holds(from.column + i64(distance) * column_step(facing),
                            from.row + i64(distance) * row_step(facing))) {
        return world_.laws.rock_value;
      }
    }
    view_.note_ahead(distance);
    const Hex hex = view_.see(critter_.slot + distance * forward_);
    return ground_only ? sense_ground(hex) : sense(hex);
  }

  BIOTA_INLINE i32 smell() {
    if constexpr (Rules::smell_reach >= 0) {
      if (smell_ != 0) return smell_;
      smell_ = view_.template smell<Rules::smell_reach>(critter_.slot, self_.direction());
    }
    return smell_;
  }

  const World& world_;
  View& view_;
  const Critter& critter_;
  Hex self_;
  i32* memory_;
  i32* cells_;
  Draws draws_;
  i32 forward_;
  i32 last_rule_;
  i32 smell_ = 0;
  i32 next_pass_ = max_int;
};

/// For a program that has no native code.
template <class MachineWith>
BIOTA_INLINE Choice choose_by_bytecode(const MachineWith& machine_with) {
  i32 cells[cell_count];
  return machine_with(cells).interpret();
}

}  // namespace biota::kernels::critters
