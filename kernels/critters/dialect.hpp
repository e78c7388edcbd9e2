// All the ways in which the specifications of critters differ. Code asks about a difference, never about a name, so
// another dialect is one more entry here and in dsl/critter/dialects.hpp.
#pragma once

#include "kernels/arithmetic.hpp"

namespace biota::kernels::critters {

/// The memory map: the entries of a critter's memory that have a fixed meaning. Both dialects have the same.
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

  // The sensors.
  bool has_smell = true;
  /// `ahead` at a negative distance reports the ground there, whether or not a critter stands on it.
  bool senses_ground_alone = false;
  /// A critter's appearance has its tag in the highest digits and then its size, and not the other way round.
  bool shows_tag_first = false;

  // The actions.
  /// A critter may stand on food, and it eats and serves on its own hex and not on the one ahead.
  bool stands_on_food = false;

  // The arithmetic. Both dialects round towards zero.
  static BIOTA_INLINE i32 quotient(i32 a, i32 b) { return divide(a, b); }
  static BIOTA_INLINE i32 modulo(i32 a, i32 b) { return remainder(a, b); }

  // The coordinates, and the files.
  bool gives_row_first = false;
  bool expects_size_line = true;
  bool names_species = true;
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

BIOTA_INLINE constexpr Dialect dialect_numbered(u64 number) { return number == 1 ? spring_2014() : fall_2014(); }

}  // namespace biota::kernels::critters
