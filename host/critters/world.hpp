// A critter world in host memory: what files describe, what engines start from, and what the reference runs on.
#pragma once

#include "dsl/critter/critter_file.hpp"
#include "dsl/critter/places.hpp"

namespace biota::host::critters {

namespace k = kernels::critters;
using dsl::critter::Place;
using k::Dialect;
using k::Laws;
using k::Map;
using k::Spot;

struct Critter {
  u64 id = 0;
  Spot spot{};
  i32 direction = 0;
  u32 species = 0;
  /// The number of the rule that fired last, or -1.
  i32 last_rule = -1;
  dsl::critter::FixedMemory fixed{};
  /// The free entries of its memory. It may stop short, and the rest is then zero.
  std::vector<i32> general;
  dsl::critter::SharedRules rules;
  /// As in k::Critter.
  u16 founder = 0;
  u64 fired = 0;

  /// 0 outside its memory.
  i32 mem(i32 entry, Dialect dialect) const {
    if (entry < 0) return 0;
    const i32 free = entry - dialect.first_free_entry();
    return free < 0 ? fixed[dialect.attribute_at(entry)] : free < std::ssize(general) ? general[free] : 0;
  }
  /// All of it, as its rules number the entries.
  std::vector<i32> memory(Dialect dialect) const;

  u64 genome() const {
    return k::genome_digest(rules->digest, fixed[k::memsize_entry], fixed[k::defense_entry], fixed[k::offense_entry]);
  }
};

/// A value for each hex of a map.
template <class T>
class HexArray {
 public:
  HexArray() = default;
  explicit HexArray(const Map& map, T value = {})
      : height_((map.levels + 1) / 2), values_(height_ * map.columns, value) {}

  T& operator[](Spot spot) { return values_[index(spot)]; }
  const T& operator[](Spot spot) const { return values_[index(spot)]; }

 private:
  std::size_t index(Spot spot) const { return spot.column * height_ + (2 * spot.row - spot.column) / 2; }

  std::size_t height_ = 0;
  std::vector<T> values_;
};

/// Each hex's food, or `rock`.
using Ground = HexArray<i32>;
constexpr i32 rock = -1;

/// Column by column, each from the bottom.
template <class Visit>
void for_each_hex(const Map& map, Visit visit) {
  for (i32 column = 0; column < map.columns; ++column) {
    for (i32 row = (column + 1) / 2; map.holds(column, row); ++row) visit(Spot{column, row});
  }
}

/// What stays the same as a world runs.
struct Setting {
  std::string name;
  Laws laws;
  u64 seed = 0;
  std::vector<std::string> species;

  Map map() const { return laws.map(); }
  /// A new name is added.
  u32 species_number(const std::string& species_name);
};

struct World {
  Setting setting;
  Ground ground;
  /// In turn order, which is also the order of their ids.
  std::vector<Critter> critters;
};

enum class Thing { stone, food, critter };

/// Why the thing cannot be put on such a hex, or nothing.
std::optional<std::string_view> obstacle_to(Thing thing, i32 ground, bool has_critter, const Laws& laws);

/// Why no world can have the sides that these laws give, or nothing.
std::optional<std::string> size_problem(const Laws& laws, u64 most_hexes = ~u64{0});

/// Throws an Error if a world of this size and population cannot fit in host memory.
void require_room(const Laws& laws, u64 population);

/// "a world of 50 x 68".
std::string describe_world(const Laws& laws);

}  // namespace biota::host::critters
