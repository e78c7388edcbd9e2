// Runs a critter's bytecode until it chooses an action.
//
// `Rules` gives what is fixed when kernels are compiled: `spring`, and `smell_reach`, which is -1 for no smell.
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
        draws_(world.keys.turn, critter.id) {
    cells[memsize_entry] = critter.attributes.memsize;
    cells[defense_entry] = critter.attributes.defense;
    cells[offense_entry] = critter.attributes.offense;
    cells[size_entry] = self.size();
    cells[energy_entry] = self.energy;
    cells[pass_entry] = 1;
    cells[tag_entry] = self.tag();
    cells[posture_entry] = self.posture();
  }

  BIOTA_INLINE Choice run() {
    const Instruction* const code = world_.programs[critter_.program].code();
    const i32 facing = self_.direction();
    const i32 forward = world_.map.stride(facing);
    i32 last_rule = critter_.last_rule;
    i32 a = 0;
    for (const Instruction* at = code;;) {
      const i32 operand = at->operand;
      switch (at->opcode) {
        case Opcode::constant: a = operand; break;
        case Opcode::cell: a = cells_[operand]; break;
        case Opcode::read_at: a = operand < critter_.attributes.memsize ? memory_[operand - fixed_entries] : 0; break;
        case Opcode::read: a = read(a); break;
        case Opcode::nearby_at: a = nearby(turned(facing, operand)); break;
        case Opcode::nearby: a = nearby((facing + a % 6 + 6) % 6); break;
        case Opcode::ahead_near:
          view_.note_ahead(operand);
          a = sense(view_.see(critter_.slot + operand * forward));
          break;
        case Opcode::ahead: a = ahead(a); break;
        case Opcode::random: a = random(a); break;
        case Opcode::smell: a = smell(); break;
        case Opcode::save: cells_[operand] = a; break;
        case Opcode::add: a = add(a, operand); break;
        case Opcode::subtract: a = subtract(a, operand); break;
        case Opcode::multiply: a = multiply(a, operand); break;
        case Opcode::divide: a = divide(a, operand); break;
        case Opcode::modulo: a = remainder(a, operand); break;
        case Opcode::cell_add: a = add(cells_[operand], a); break;
        case Opcode::cell_subtract: a = subtract(cells_[operand], a); break;
        case Opcode::cell_multiply: a = multiply(cells_[operand], a); break;
        case Opcode::cell_divide: a = divide(cells_[operand], a); break;
        case Opcode::cell_modulo: a = remainder(cells_[operand], a); break;
        case Opcode::cell_compare: a = i32(cells_[operand] > a) - i32(cells_[operand] < a); break;
        case Opcode::write_at: write(operand, a); break;
        case Opcode::write: write(cells_[operand], a); break;
        case Opcode::act: return {Kind(operand), a, cells_[posture_entry], at->low};
        case Opcode::end_pass:
          last_rule = at->low;
          if (!start_next_pass()) return {Kind::wait, 0, cells_[posture_entry], last_rule};
          at = code;
          continue;
        case Opcode::no_rule: return {Kind::wait, 0, cells_[posture_entry], last_rule};
        default: __builtin_unreachable();
      }
      if (u32(a) - u32(at->low) < at->count) {
        at = code + at->jump;
      } else {
        ++at;
      }
    }
  }

 private:
  /// A pass that changed nothing, and used neither chance nor its number, would be repeated exactly.
  BIOTA_INLINE bool start_next_pass() {
    const bool worthwhile = next_pass_may_differ_ && cells_[pass_entry] < world_.laws.max_rules_per_turn;
    next_pass_may_differ_ = false;
    ++cells_[pass_entry];
    return worthwhile;
  }

  BIOTA_INLINE i32 read(i32 entry) {
    next_pass_may_differ_ |= entry == pass_entry;
    if (entry < 0 || entry >= critter_.attributes.memsize) return 0;
    return entry < fixed_entries ? cells_[entry] : memory_[entry - fixed_entries];
  }

  BIOTA_INLINE void write(i32 entry, i32 value) {
    if (entry >= fixed_entries && entry < critter_.attributes.memsize) {
      next_pass_may_differ_ |= memory_[entry - fixed_entries] != value;
      memory_[entry - fixed_entries] = value;
    } else if (entry == posture_entry && value >= 0 && value <= 99) {
      next_pass_may_differ_ |= cells_[posture_entry] != value;
      cells_[posture_entry] = value;
    }
  }

  BIOTA_INLINE i32 random(i32 bound) {
    if (bound < 2) return 0;
    next_pass_may_differ_ = true;
    return draws_.below(bound);
  }

  static BIOTA_INLINE i32 appearance(Hex hex, i32 posture, i32 direction) {
    const i32 looks = Rules::spring ? hex.tag() * 100 + hex.size() : hex.size() * 100 + hex.tag();
    return looks * 1000 + posture * 10 + direction;
  }

  BIOTA_INLINE i32 sense_ground(Hex hex) const {
    return hex.who == Hex::rock ? world_.laws.rock_value : hex.food > 0 ? -hex.food - 1 : 0;
  }

  BIOTA_INLINE i32 sense(Hex hex) const {
    return hex.has_critter() ? appearance(hex, hex.posture(), turned(hex.direction(), 6 - self_.direction()))
                             : sense_ground(hex);
  }

  BIOTA_INLINE i32 nearby(i32 direction) {
    view_.note_nearby(direction);
    return sense(view_.see(critter_.slot + world_.map.stride(direction)));
  }

  BIOTA_INLINE i32 ahead(i32 given) {
    const bool ground_only = Rules::spring && given < 0;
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
    const Hex hex = view_.see(critter_.slot + distance * world_.map.stride(facing));
    return ground_only ? sense_ground(hex) : sense(hex);
  }

  BIOTA_INLINE i32 smell() {
    if constexpr (Rules::smell_reach >= 0) {
      if (smell_ == 0) smell_ = smell_from<Rules::smell_reach>(view_, world_, critter_.slot, self_.direction());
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
  i32 smell_ = 0;
  bool next_pass_may_differ_ = false;
};

}  // namespace biota::kernels::critters
