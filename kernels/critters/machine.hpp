// What each instruction of a critter's bytecode does. interpreter.hpp and native code are made of these.
//
// `Rules` gives what is fixed when kernels are compiled: `dialect()`, and `smell_reach`, which is -1 for no smell.
// Its `run` runs the commonest programs as native code: see dsl/critter/emit.hpp.
// `Senses` gives the world as of this turn: see in_order.hpp, helpers.hpp and parallel.hpp. It is told what has been
// looked at.
#pragma once

#include "kernels/critters/smell.hpp"

namespace biota::kernels::critters {

struct Choice {
  Kind action;
  i16 last_rule;
  i32 argument;
  i32 posture;
  /// As in Critter.
  u64 fired;
};

/// How far a turn has come, but for the free entries of memory.
struct Progress {
  static constexpr i32 unsmelt = -2;

  Choice choice;
  i32 pass;
  /// The machine pauses before any later pass. If this is 0, it chooses.
  i32 last_pass;
  u32 drawn;
  i32 smell;
  /// What loops.hpp must know: that the pass number has mattered, and that an entry beyond the cells has changed.
  bool has_used_pass;
  bool has_changed_far_entry;
  bool is_paused;
};

/// What a turn runs on. `memory` is the critter's free entries.
template <class Senses>
struct Actor {
  const World& world;
  Senses& senses;
  const Critter& critter;
  Hex self;
  i32* memory;
  /// Within `run_to_end`: room for `cell_count`, which the interpreter and the solver share to spare a GPU's stack.
  i32* workspace = nullptr;
};

template <class Rules, class Senses>
class Machine {
 public:
  /// `cells` has room for all that the program uses.
  BIOTA_INLINE Machine(const Actor<Senses>& actor, const Progress& progress, i32* cells, const Instruction& heading)
      : world_(actor.world),
        senses_(actor.senses),
        critter_(actor.critter),
        self_(actor.self),
        memory_(actor.memory),
        cells_(cells),
        progress_(progress),
        forward_(world_.strides[self_.direction()]),
        rules_without_action_(heading.count) {
    progress_.is_paused = false;
    cells[memsize_entry] = critter_.attributes.memsize;
    cells[defense_entry] = critter_.attributes.defense;
    cells[offense_entry] = critter_.attributes.offense;
    cells[size_entry] = self_.size();
    cells[energy_entry] = self_.energy;
    cells[pass_entry] = progress.pass;
    cells[tag_entry] = self_.tag();
    cells[posture] = progress.choice.posture;
    cells[zero_cell] = 0;
    BIOTA_SHORT_LOOP
    for (i32 entry = first_free; entry < first_free + heading.operand; ++entry) cells[entry] = read_free(entry);
  }

  /// Any instruction before `act`. It gives the result.
  template <Opcode opcode>
  BIOTA_INLINE i32 execute(i32 source, i32 operand, i32 addend) {
    const i32 x = cells_[source];
    switch (opcode) {
      case Opcode::save: return cells_[operand] = x;
      case Opcode::write_at: write_free(operand, add(x, addend)); return 0;
      case Opcode::write_posture: write_posture(add(x, addend)); return 0;
      case Opcode::write: write(cells_[operand], add(x, addend)); return 0;
      default: return cells_[accumulator] = evaluate<opcode>(x, operand);
    }
  }

  BIOTA_INLINE void act(Kind action, i32 source, i32 rule) {
    note_firing(rule);
    progress_.choice.action = action;
    progress_.choice.argument = cells_[source];
  }

  /// Whether to make another pass. A pass that changed nothing and used no chance would be repeated exactly, until the
  /// pass number makes some test come out otherwise. So those passes are skipped.
  BIOTA_INLINE bool end_pass(i32 rule) {
    note_firing(rule);
    cells_[pass_entry] = next_pass_;
    next_pass_ = max_int;
    if (cells_[pass_entry] <= progress_.last_pass) return true;
    if (progress_.last_pass == 0) progress_.last_pass = min(first_pause(), world_.laws.max_rules_per_turn);
    if (cells_[pass_entry] <= progress_.last_pass) return true;
    progress_.is_paused = cells_[pass_entry] <= world_.laws.max_rules_per_turn;
    return false;
  }

  BIOTA_INLINE Progress progress() const {
    Progress now = progress_;
    now.pass = cells_[pass_entry];
    now.choice.posture = cells_[posture];
    return now;
  }

 private:
  static constexpr i32 first_free = Rules::dialect().first_free_entry();
  static constexpr i32 posture = Rules::dialect().entry_of_posture();

  /// Most turns are over in eight passes: one is usual, and looking all round takes seven. But a critter whose last
  /// turn ended without an action is likely to be in a loop again, and the sooner that loops.hpp looks at it the
  /// better.
  BIOTA_INLINE i32 first_pause() const { return (rules_without_action_ >> (critter_.last_rule & 31) & 1) != 0 ? 3 : 8; }

  template <Opcode opcode>
  BIOTA_INLINE i32 evaluate(i32 x, i32 operand) {
    switch (opcode) {
      case Opcode::add: return add(x, operand);
      case Opcode::multiply: return multiply(x, operand);
      case Opcode::divide: return Rules::dialect().quotient(x, operand);
      case Opcode::modulo: return Rules::dialect().modulo(x, operand);
      case Opcode::digits: return digits(x, operand & 0x7FFF, operand >> 16 & 0x7FFF);
      case Opcode::cell_add: return add(cells_[operand], x);
      case Opcode::cell_subtract: return subtract(cells_[operand], x);
      case Opcode::cell_multiply: return multiply(cells_[operand], x);
      case Opcode::cell_divide: return Rules::dialect().quotient(cells_[operand], x);
      case Opcode::cell_modulo: return Rules::dialect().modulo(cells_[operand], x);
      case Opcode::cell_compare: return i32(cells_[operand] > x) - i32(cells_[operand] < x);
      case Opcode::read_at: return read_free(operand);
      case Opcode::read: return read(x);
      case Opcode::pass: return read(pass_entry);
      case Opcode::pass_against: return pass_against(operand);
      case Opcode::nearby_at: return sense(beside(operand));
      case Opcode::ahead_near: return sense(in_front(operand));
      case Opcode::nearby: return sense(beside(sixths(x)));
      case Opcode::glance_nearby_at: return glance(beside(operand));
      case Opcode::glance_ahead_near: return glance(in_front(operand));
      case Opcode::glance_nearby: return glance(beside(sixths(x)));
      case Opcode::ahead: return ahead(x);
      case Opcode::own_looks: return appearance(self_, cells_[posture], 0);
      case Opcode::smell: return smell();
      default: return random(add(x, operand));
    }
  }

  static BIOTA_INLINE i32 digits(i32 x, i32 divisor, i32 modulus) {
    if (divisor == 0 || modulus == 0) __builtin_unreachable();
    return Rules::dialect().modulo(Rules::dialect().quotient(x, divisor), modulus);
  }

  BIOTA_INLINE void note_firing(i32 rule) {
    progress_.choice.last_rule = i16(rule);
    progress_.choice.fired |= rule_bit(rule);
  }

  BIOTA_INLINE void next_pass_may_differ(bool it_may = true) {
    next_pass_ = it_may ? cells_[pass_entry] + 1 : next_pass_;
  }

  BIOTA_INLINE i32 pass_against(i32 bound) {
    const i32 pass = cells_[pass_entry];
    next_pass_ = pass <= bound ? min(next_pass_, max(bound, pass + 1)) : next_pass_;
    progress_.has_used_pass |= pass <= bound;
    return pass;
  }

  BIOTA_INLINE i32 read_free(i32 entry) const {
    return entry < critter_.attributes.memsize ? memory_[entry - first_free] : 0;
  }

  BIOTA_INLINE i32 read(i32 entry) {
    next_pass_may_differ(entry == pass_entry);
    progress_.has_used_pass |= entry == pass_entry;
    return entry < 0 ? 0 : entry < first_free ? cells_[entry] : read_free(entry);
  }

  BIOTA_INLINE void write_free(i32 entry, i32 value) {
    if (entry >= critter_.attributes.memsize) return;
    const bool changes = memory_[entry - first_free] != value;
    next_pass_may_differ(changes);
    memory_[entry - first_free] = value;
    if (entry < entries_in_cells) {
      cells_[entry] = value;
    } else {
      progress_.has_changed_far_entry |= changes;
    }
  }

  BIOTA_INLINE void write_posture(i32 value) {
    if (value < 0 || value > 99) return;
    next_pass_may_differ(cells_[posture] != value);
    cells_[posture] = value;
  }

  BIOTA_INLINE void write(i32 entry, i32 value) {
    if (entry >= first_free) write_free(entry, value);
    if (entry == posture) write_posture(value);
  }

  BIOTA_INLINE i32 random(i32 bound) {
    if (bound < 2) return 0;
    next_pass_may_differ();
    return Draws(world_.keys.turn, critter_.id, progress_.drawn++).below(bound);
  }

  static BIOTA_INLINE i32 appearance(Hex hex, i32 shown_posture, i32 direction) {
    const i32 looks = !Rules::dialect().has_tag          ? hex.size()
                      : Rules::dialect().shows_tag_first ? hex.tag() * 100 + hex.size()
                                                         : hex.size() * 100 + hex.tag();
    return looks * 1000 + shown_posture * 10 + direction;
  }

  static BIOTA_INLINE i32 sense_ground(Hex hex) {
    return hex.has_critter() ? Hex::sight_of_food(hex.food) : hex.energy;
  }

  /// These have no branch, since a processor cannot predict what a hex holds. It often can predict the rule's test of
  /// it.
  BIOTA_INLINE i32 sense(Hex hex) const {
    const i32 turn = hex.direction() - self_.direction();
    const i32 occupied = -i32(hex.has_critter());
    return (appearance(hex, hex.posture(), turn + (turn >> 31 & 6)) & occupied) | (hex.energy & ~occupied);
  }
  static BIOTA_INLINE i32 glance(Hex hex) {
    const i32 occupied = -i32(hex.has_critter());
    return (least_appearance & occupied) | (hex.energy & ~occupied);
  }

  static BIOTA_INLINE i32 sixths(i32 turn) { return u32(turn) < 6 ? turn : (turn % 6 + 6) % 6; }

  /// Where `turn` is a constant, the compiler can merge reads of one hex by different sensors.
  BIOTA_INLINE Hex beside(i32 turn) {
    senses_.note_nearby(turned(self_.direction(), turn));
    const bool is_in_line = is_compile_time_constant(turn) && turn % 3 == 0;
    return senses_.see(critter_.slot + (!is_in_line ? world_.strides[self_.direction() + turn]
                                        : turn == 0 ? forward_
                                                    : -forward_));
  }

  BIOTA_INLINE Hex in_front(i32 distance) {
    senses_.note_ahead(distance);
    return senses_.see(critter_.slot + distance * forward_);
  }

  BIOTA_INLINE i32 ahead(i32 given) {
    const bool ground_only = Rules::dialect().senses_ground_alone && given < 0;
    const i32 distance = ground_only ? ~given : given;
    if (distance <= 0) return ground_only ? sense_ground(self_) : appearance(self_, cells_[posture], 0);
    const i32 facing = self_.direction();
    if (distance > near_reach) {
      const Spot from = world_.map.spot(critter_.slot);
      if (!world_.map.holds(from.column + i64(distance) * column_step(facing),
                            from.row + i64(distance) * row_step(facing))) {
        return world_.laws.rock_value;
      }
    }
    const Hex hex = in_front(distance);
    return ground_only ? sense_ground(hex) : sense(hex);
  }

  BIOTA_INLINE i32 smell() {
    if constexpr (Rules::smell_reach < 0) {
      return 0;
    } else {
      if (progress_.smell == Progress::unsmelt)
        progress_.smell = senses_.template smell<Rules>(critter_.slot, self_.direction());
      return progress_.smell;
    }
  }

  const World& world_;
  Senses& senses_;
  const Critter& critter_;
  Hex self_;
  i32* memory_;
  i32* cells_;
  Progress progress_;
  i32 forward_;
  u32 rules_without_action_;
  i32 next_pass_ = max_int;
};

}  // namespace biota::kernels::critters
