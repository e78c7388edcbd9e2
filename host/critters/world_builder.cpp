#include "host/critters/world_builder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"

namespace biota::host::critters {

WorldBuilder::WorldBuilder(Setting setting, u64 population)
    : world_{std::move(setting)},
      map_(world_.setting.map()),
      draws_(stream_key(world_.setting.seed, kernels::Stream::placement), 0) {
  population = std::min<u64>(population, map_.hex_count());
  require_room(world_.setting.laws, population);
  world_.ground = Ground(map_);
  world_.critters.reserve(population);
  occupied_ = HexArray<char>(map_);
}

std::optional<std::string_view> WorldBuilder::obstacle(Spot spot, Thing thing) const {
  if (!map_.holds(spot.column, spot.row)) return "is off the map";
  return obstacle_to(thing, world_.ground[spot], occupied_[spot] != 0, world_.setting.laws);
}

std::optional<std::string_view> WorldBuilder::place_rock(Spot spot) {
  const auto problem = obstacle(spot, Thing::stone);
  if (!problem) world_.ground[spot] = rock;
  return problem;
}

std::optional<std::string_view> WorldBuilder::place_food(Spot spot, i32 amount) {
  if (amount < 0) return "cannot hold less than no food";
  const auto problem = obstacle(spot, Thing::food);
  if (!problem) world_.ground[spot] = std::min(amount, k::max_food);
  return problem;
}

std::optional<std::string_view> WorldBuilder::place_critter(const dsl::critter::CritterFile& file, Spot spot,
                                                            i32 direction) {
  if (const auto problem = obstacle(spot, Thing::critter)) return problem;
  const u32 species = world_.setting.species_number(file.species);
  world_.critters.push_back(
      {world_.critters.size() + 1, spot, direction, species, -1, file.fixed, file.general, file.rules});
  occupied_[spot] = 1;
  return std::nullopt;
}

u64 WorldBuilder::empty_hexes() {
  if (!empty_) {
    empty_.emplace().reserve(map_.hex_count());
    for_each_hex(map_, [&](Spot spot) {
      if (!obstacle(spot, Thing::stone)) empty_->push_back(spot);
    });
  }
  return empty_->size();
}

u64 WorldBuilder::share_of_map(f64 density) {
  const u64 wanted = std::llround(density * static_cast<f64>(map_.hex_count()));
  return wanted == 0 ? 0 : std::min(wanted, empty_hexes());
}

Spot WorldBuilder::take_empty_hex() {
  const Spot spot = std::exchange((*empty_)[draws_.below(static_cast<i32>(empty_->size()))], empty_->back());
  empty_->pop_back();
  return spot;
}

void WorldBuilder::scatter_rocks(f64 density) {
  for (u64 count = share_of_map(density); count > 0; --count) place_rock(take_empty_hex());
}

void WorldBuilder::scatter_food(f64 density) {
  for (u64 count = share_of_map(density); count > 0; --count)
    place_food(take_empty_hex(), world_.setting.laws.food_per_size);
}

void WorldBuilder::scatter_critters(const dsl::critter::CritterFile& file, u64 count) {
  if (count > empty_hexes()) {
    throw Error("there is no room for {} of '{}': {} has {} empty hexes left. Use a larger --size", count, file.species,
                describe_world(world_.setting.laws), empty_hexes());
  }
  for (; count > 0; --count) {
    const Spot spot = take_empty_hex();
    place_critter(file, spot, draws_.below(6));
  }
}

}  // namespace biota::host::critters
