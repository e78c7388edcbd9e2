// Puts rocks, food and critters on an empty map, at given hexes or at random.
#pragma once

#include "host/critters/world.hpp"
#include "kernels/random.hpp"

namespace biota::host::critters {

class WorldBuilder {
 public:
  /// `population` is the most critters that will be placed.
  WorldBuilder(Setting setting, u64 population);

  /// Each gives why it could not, or nothing.
  std::optional<std::string_view> place_rock(Spot spot);
  std::optional<std::string_view> place_food(Spot spot, i32 amount);
  std::optional<std::string_view> place_critter(const dsl::critter::CritterFile& file, Spot spot, i32 direction);

  /// These use empty hexes. A density is a share of the whole map, and is met as far as there is room.
  void scatter_rocks(f64 density);
  void scatter_food(f64 density);
  /// Throws an Error if there is not room for all.
  void scatter_critters(const dsl::critter::CritterFile& file, u64 count);

  World finish() { return std::move(world_); }

 private:
  std::optional<std::string_view> obstacle(Spot spot, Thing thing) const;
  u64 empty_hexes();
  u64 share_of_map(f64 density);
  Spot take_empty_hex();

  World world_;
  Map map_;
  HexArray<char> occupied_;
  /// Listed at the first scattering, after which nothing may be placed at a given hex.
  std::optional<std::vector<Spot>> empty_;
  kernels::Draws draws_;
};

}  // namespace biota::host::critters
