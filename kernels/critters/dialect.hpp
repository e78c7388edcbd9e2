// All the ways in which the specifications of critters differ. Code asks about a difference, never about a name, so
// another dialect is one more entry here and in dsl/critter/dialects.hpp.
#pragma once

#include "kernels/arithmetic.hpp"

namespace biota::kernels::critters {

/// The attributes of a critter, in the order in which they are stored. That is also the start of its memory, but for a
/// dialect without tags, where the posture and all that follows it come one entry sooner.
enum MemoryEntry : i32 {
  memsize_entry,
  defense_entry,
  offense_entry,
  size_entry,
  energy_entry,
  pass_entry,
  tag_entry,
  posture_entry,
  fixed_entries
};

/// The defaults are those of Fall 2014.
struct Dialect {
  /// As a checkpoint stores it.
  u8 number = 0;

  // The grammar.
  bool has_negation = true;
  bool allows_no_rules = false;
  /// The entry of memory, the action, and its digits in an appearance.
  bool has_tag = true;
  /// Without this, `mate` still works in files that have it, but draws a warning and never arises by mutation.
  bool has_mate = true;

  // The sensors.
  bool has_smell = true;
  /// Smell gives the cost in energy of coming to face food, and not the number of actions that would enter it.
  bool smells_by_cost = false;
  /// `ahead` at a negative distance reports the ground there, whether or not a critter stands on it.
  bool senses_ground_alone = false;
  /// A critter's appearance has its tag in the highest digits and then its size, and not the other way round.
  bool shows_tag_first = false;

  // The actions.
  /// A critter may stand on food, and it eats and serves on its own hex and not on the one ahead.
  bool stands_on_food = false;
  /// A critter may move or bud onto food, which is then gone.
  bool tramples_food = false;

  // The rest of the simulation.
  /// Division rounds down, and not towards zero.
  bool rounds_down = false;
  /// Manna falls by a chance that each turn has, and not evenly in each step.
  bool draws_manna_by_turn = false;
  /// A mutation may give a command any update of the program, and not just one of its own.
  bool duplicates_any_update = false;

  // The coordinates, and the files.
  /// Users count rows in half hexes from the bottom of the map, which map.hpp calls levels.
  bool doubles_rows = false;
  bool gives_row_first = false;
  bool expects_size_line = true;
  bool names_species = true;

  /// As programs number the entries of memory.
  BIOTA_INLINE constexpr i32 first_free_entry() const { return has_tag ? fixed_entries : fixed_entries - 1; }
  BIOTA_INLINE constexpr i32 entry_of_posture() const { return first_free_entry() - 1; }
  /// Of an entry before the first free one.
  BIOTA_INLINE constexpr MemoryEntry attribute_at(i32 entry) const {
    return entry == entry_of_posture() ? posture_entry : MemoryEntry(entry);
  }

  BIOTA_INLINE i32 quotient(i32 a, i32 b) const { return divide(a, b) - i32(is_rounded_up(a, b)); }
  BIOTA_INLINE i32 modulo(i32 a, i32 b) const { return remainder(a, b) + (is_rounded_up(a, b) ? b : 0); }

 private:
  BIOTA_INLINE bool is_rounded_up(i32 a, i32 b) const { return rounds_down && both(remainder(a, b) != 0, (a ^ b) < 0); }
};

BIOTA_INLINE constexpr Dialect fall_2014() { return {}; }

BIOTA_INLINE constexpr Dialect spring_2014() {
  return {.number = 1,
          .has_negation = false,
          .allows_no_rules = true,
          .has_smell = false,
          .senses_ground_alone = true,
          .shows_tag_first = true,
          .stands_on_food = true,
          .gives_row_first = true,
          .expects_size_line = false,
          .names_species = false};
}

BIOTA_INLINE constexpr Dialect fall_2025() {
  return {.number = 2,
          .has_tag = false,
          .has_mate = false,
          .smells_by_cost = true,
          .tramples_food = true,
          .rounds_down = true,
          .draws_manna_by_turn = true,
          .duplicates_any_update = true,
          .doubles_rows = true};
}

BIOTA_INLINE constexpr Dialect dialect_numbered(u64 number) {
  return number == 2 ? fall_2025() : number == 1 ? spring_2014() : fall_2014();
}

}  // namespace biota::kernels::critters
