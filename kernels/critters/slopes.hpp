// Follows a machine through a lap of a loop, to prove for how many more laps it will go the same way: see loops.hpp.
//
// A value's *slope* is how much greater it will be a lap later. All of this wraps as ints do, so it is exact.
#pragma once

#include "kernels/critters/state.hpp"

namespace biota::kernels::critters {

/// The slopes of a machine's cells, as they follow from its instructions.
template <class Rules>
class Slopes {
 public:
  /// By cell.
  i32* of;
  /// For how many more laps all that has been run is sure to go the same way.
  u32 laps;

  /// Before the machine runs `at`.
  BIOTA_INLINE void follow(const Instruction& at, const i32* cells, const World& world) {
    const i32 x = cells[at.source];
    const i32 slope = of[at.source];
    if (at.opcode == Opcode::save) {
      of[at.operand] = slope;
    } else if (at.opcode < Opcode::save) {
      of[accumulator] =
          at.opcode < Opcode::read_at ? of_arithmetic(at, cells, x, slope) : of_reading(at, cells, world, x, slope);
    } else if (at.opcode < Opcode::act) {
      const bool is_indexed = at.opcode == Opcode::write;
      write(is_indexed ? cells[at.operand] : at.operand, is_indexed ? of[at.operand] : 0, add(x, at.low), slope,
            cells[memsize_entry]);
    }
  }

  /// A value must stay on the same side of a test like an instruction's.
  BIOTA_INLINE void keep_side(i32 value, i32 slope, i32 low, u32 count) {
    if (slope == 0 || count == 0) return;
    const u32 place = u32(value) - u32(low);
    const bool is_inside = place < count;
    const u32 room = slope > 0 ? (is_inside ? count - 1 : ~0U) - place : place - (is_inside ? 0 : count);
    laps = min(laps, room / u32(abs(slope)));
  }

 private:
  static constexpr i32 posture = Rules::dialect().entry_of_posture();

  /// It must stay put, unless it is outside the range and stays outside. Says whether it is inside.
  BIOTA_INLINE bool pin_within(i32 value, i32 slope, i32 low, u32 count) {
    const bool is_inside = u32(value) - u32(low) < count;
    is_inside ? pin(slope) : keep_side(value, slope, low, count);
    return is_inside;
  }
  BIOTA_INLINE void pin(i32 slope) { laps = slope == 0 ? laps : 0; }
  /// That also keeps it from wrapping.
  BIOTA_INLINE void keep_sign(i32 value, i32 slope) { keep_side(value, slope, 0, 1U << 31); }

  BIOTA_INLINE i32 of_arithmetic(const Instruction& at, const i32* cells, i32 x, i32 slope) {
    const bool has_cell = is_between_cells(at.opcode);
    const i32 left = has_cell ? cells[at.operand] : x;
    const i32 right = has_cell ? x : at.operand;
    const i32 left_slope = has_cell ? of[at.operand] : slope;
    const i32 right_slope = has_cell ? slope : 0;
    if (left_slope == 0 && right_slope == 0) return 0;
    switch (at.opcode) {
      case Opcode::add:
      case Opcode::cell_add: return add(left_slope, right_slope);
      case Opcode::cell_subtract: return subtract(left_slope, right_slope);
      case Opcode::multiply:
      case Opcode::cell_multiply:
        if (left_slope != 0) pin(right_slope);
        return add(multiply(left_slope, right), multiply(left, right_slope));
      case Opcode::cell_compare: keep_order(left, left_slope, right, right_slope); return 0;
      case Opcode::digits:
        return of_division(Rules::dialect().quotient(left, right & 0xFFFF),
                           of_division(left, slope, right & 0xFFFF, false), right >> 16, true);
      default:
        pin(right_slope);
        return of_division(left, left_slope, right, at.opcode == Opcode::modulo || at.opcode == Opcode::cell_modulo);
    }
  }

  BIOTA_INLINE void keep_order(i32 left, i32 left_slope, i32 right, i32 right_slope) {
    keep_sign(left, left_slope);
    keep_sign(right, right_slope);
    const i64 gap = i64(left) - right;
    const i64 closing = (i64(right_slope) - left_slope) * (gap > 0 ? 1 : -1);
    if (gap == 0 && closing != 0) laps = 0;
    if (gap != 0 && closing > 0) laps = min(laps, u32((max(gap, -gap) - 1) / closing));
  }

  /// A slope that the divisor goes into passes to the quotient. Any other passes to the remainder, until that wraps.
  BIOTA_INLINE i32 of_division(i32 dividend, i32 slope, i32 divisor, bool wants_remainder) {
    if (divisor == 0) return 0;
    keep_sign(dividend, slope);
    if (remainder(slope, divisor) == 0) return wants_remainder ? 0 : divide(slope, divisor);
    const i32 rest = Rules::dialect().modulo(dividend, divisor);
    const bool is_negative = (Rules::dialect().rounds_down ? divisor : dividend) < 0;
    keep_side(rest, slope, is_negative ? subtract(1, abs(divisor)) : 0, u32(abs(divisor)));
    return wants_remainder ? slope : 0;
  }

  BIOTA_INLINE i32 of_reading(const Instruction& at, const i32* cells, const World& world, i32 x, i32 slope) {
    switch (at.opcode) {
      case Opcode::read: return pin_within(x, slope, 0, cells[memsize_entry]) && x < entries_in_cells ? of[x] : 0;
      case Opcode::pass:
      case Opcode::pass_against: return of[pass_entry];
      case Opcode::nearby:
      case Opcode::glance_nearby:
        keep_sign(x, slope);
        pin(slope % 6);
        return 0;
      case Opcode::ahead: {
        const i32 off_map = max(world.map.columns, world.map.levels) + 1;
        const i32 nearest = Rules::dialect().senses_ground_alone ? -off_map : 1;
        keep_sign(x, slope);
        pin_within(x, slope, nearest, off_map - nearest);
        pin(of[posture]);
        return 0;
      }
      case Opcode::own_looks: pin(of[posture]); return 0;
      case Opcode::random:
        keep_side(add(x, at.operand), slope, 2, max_int - 1);
        if (add(x, at.operand) >= 2) laps = 0;
        return 0;
      default: return 0;
    }
  }

  BIOTA_INLINE void write(i32 entry, i32 entry_slope, i32 value, i32 slope, i32 memsize) {
    if (!pin_within(entry, entry_slope, posture, memsize - posture)) return;
    if (entry == posture) keep_side(value, slope, 0, 100);
    if (entry >= entries_in_cells) return pin(slope);
    if (entry != posture || u32(value) < 100) of[entry] = slope;
  }
};

}  // namespace biota::kernels::critters
