// The reference's world: critters, and what is in each hex.
#pragma once

#include <algorithm>

#include "host/critters/world.hpp"
#include "kernels/critters/chance.hpp"

namespace biota::host::critters {

struct Resident : Critter {
  bool alive = true;
  /// It has chosen `mate` in this step.
  bool courting = false;
};

inline Spot step_from(Spot spot, i32 direction, i32 distance = 1) {
  constexpr Spot steps[] = {{0, 1}, {1, 1}, {1, 0}, {0, -1}, {-1, -1}, {-1, 0}};
  return {spot.column + distance * steps[direction % 6].column, spot.row + distance * steps[direction % 6].row};
}

struct ReferenceWorld {
  Laws laws;
  Map map;
  k::StepKeys keys;
  Ground ground;
  HexArray<Resident*> occupants;
  /// In turn order.
  std::vector<std::unique_ptr<Resident>> residents;

  bool is_rock(Spot spot) const { return !map.holds(spot.column, spot.row) || ground[spot] == rock; }
  i32 food_at(Spot spot) const { return is_rock(spot) ? 0 : ground[spot]; }
  Resident* critter_at(Spot spot) const { return is_rock(spot) ? nullptr : occupants[spot]; }

  void add_food(Spot spot, i64 amount) {
    ground[spot] = static_cast<i32>(std::min<i64>(ground[spot] + amount, k::max_food));
  }

  void add(Critter critter) {
    critter.general.resize(critter.fixed[k::memsize_entry] - laws.dialect.first_free_entry());
    residents.push_back(std::make_unique<Resident>(Resident{std::move(critter)}));
    occupants[residents.back()->spot] = residents.back().get();
  }
};

struct Decision {
  k::Kind action = k::Kind::wait;
  i32 argument = 0;
};

/// The sensor's value.
i32 smell(const ReferenceWorld& world, const Critter& critter);

/// Runs a critter's rules by walking their tree, every pass of them.
Decision decide(const ReferenceWorld& world, Resident& critter);

/// Gives the child, if one is born. It has no id yet.
std::optional<Critter> act(ReferenceWorld& world, Resident& critter, Decision decision);

}  // namespace biota::host::critters
