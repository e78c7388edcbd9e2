// A world file: what stands where. It names critter files, and does not open them.
#pragma once

#include "dsl/critter/constants.hpp"
#include "dsl/critter/places.hpp"

namespace biota::dsl::critter {

struct WorldFile {
  struct Placement {
    enum class Thing : u8 { rock, food, critter };
    Thing thing = Thing::rock;
    Place place;
    /// The food's amount, or the critter's direction.
    i32 number = 0;
    u32 file = 0;
    Span span;
  };

  /// A critter file, where it is first named.
  struct File {
    std::string name;
    Span span;
  };

  /// Critters for random hexes.
  struct Crowd {
    u32 file = 0;
    i32 count = 0;
  };

  std::string name;
  std::vector<File> files;
  /// In turn order.
  std::vector<Placement> placements;
  std::vector<Crowd> crowds;
  f64 rock_density = 0;
  f64 food_density = 0;
  std::optional<Span> size_line;
};

/// Its `size` and `constant` lines go into `laws`, which also gives the dialect.
WorldFile read_world(Diagnostics& diagnostics, Laws& laws);

bool looks_like_world(const Source& source);

/// A number from 0 to 1.
std::optional<f64> parse_density(std::string_view text);

}  // namespace biota::dsl::critter
