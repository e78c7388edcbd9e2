// The constants of a critter world, and the limits that keep all of its arithmetic in range.
#pragma once

#include "kernels/critters/dialect.hpp"
#include "kernels/critters/map.hpp"

namespace biota::kernels::critters {

constexpr i32 max_int = 2147483647;
/// The largest whose appearance is still an int.
constexpr i32 max_size = 20'000;
constexpr i32 max_memory = 65'536;
constexpr i32 max_ability = 1'000'000;
/// The most that a sensor can report.
constexpr i32 max_food = max_int - 1;
constexpr i32 max_smell_distance = 31;
constexpr i32 max_mutations = 64;

/// Named as in the specifications. The defaults are those of 2014.
struct Laws {
  i32 base_damage = 100;
  f64 damage_inc = 0.2;
  i32 energy_per_size = 500;
  i32 food_per_size = 200;
  i32 max_smell_distance = 10;
  i32 rock_value = -1;
  i32 columns = 50;
  /// As the dialect counts them.
  i32 rows = 68;
  i32 max_rules_per_turn = 999;
  i32 solar_flux = 1;
  i32 move_cost = 3;
  i32 attack_cost = 5;
  i32 grow_cost = 1;
  i32 bud_cost = 9;
  i32 mate_cost = 5;
  i32 rule_cost = 2;
  i32 ability_cost = 25;
  i32 initial_energy = 250;
  i32 min_memory = 8;
  f64 mutation_rate = 0.25;
  i32 manna_count = 0;
  i32 manna_amount = 10;

  Dialect dialect;
  /// Without extensions: nothing smells, and no food falls.
  bool compatible = false;

  static BIOTA_INLINE Laws of(Dialect dialect) {
    Laws laws{
        .min_memory = dialect.first_free_entry(), .manna_count = i32(dialect.draws_manna_by_turn), .dialect = dialect};
    if (dialect.doubles_rows) laws.rows = 87;
    return laws;
  }

  BIOTA_INLINE Map map() const { return {columns, dialect.doubles_rows ? rows : 2 * rows - columns}; }
};

}  // namespace biota::kernels::critters
