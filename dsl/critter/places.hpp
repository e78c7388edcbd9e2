// Hexes as users name them. A Spot has slanting rows in every dialect, while a Place has the rows of its own.
#pragma once

#include <optional>
#include <string_view>

#include "kernels/critters/laws.hpp"

namespace biota::dsl::critter {

struct Place {
  i32 column = 0;
  i32 row = 0;
};

inline Place place_of(kernels::critters::Spot spot, kernels::critters::Dialect dialect) {
  return {spot.column, dialect.doubles_rows ? 2 * spot.row - spot.column : spot.row};
}

/// Of a place that is a hex.
inline kernels::critters::Spot spot_of(Place place, kernels::critters::Dialect dialect) {
  return {place.column, dialect.doubles_rows ? static_cast<i32>((i64{place.row} + place.column) / 2) : place.row};
}

/// Why it is not a hex of the map, or nothing.
inline std::optional<std::string_view> place_problem(Place place, const kernels::critters::Laws& laws) {
  if (laws.dialect.doubles_rows && (place.column ^ place.row) % 2 != 0) return "is not a hex, since their sum is odd";
  const kernels::critters::Spot spot = spot_of(place, laws.dialect);
  if (!laws.map().holds(spot.column, spot.row)) return "is off the map";
  return std::nullopt;
}

}  // namespace biota::dsl::critter
