#include "host/critters/world.hpp"

#include <fmt/core.h>

#include "host/system/memory.hpp"

namespace biota::host::critters {

std::optional<std::string> size_problem(i32 columns, i32 rows) {
  constexpr i32 longest = 1'000'000;
  if (columns < 1 || rows < 1 || columns > longest || rows > longest) {
    return fmt::format("a world's columns and rows must be from 1 to {}, not {} and {}", longest, columns, rows);
  }
  if (2 * rows <= columns) {
    return fmt::format(
        "a world of {} columns needs at least {} rows to have any hexes, since rows slant. It is square "
        "with {}",
        columns, columns / 2 + 1, columns * 137 / 100);
  }
  if (Map::of(columns, rows).slots() > k::max_int)
    return fmt::format("a world of {} x {} is past the limit of about 2 billion hexes", columns, rows);
  return std::nullopt;
}

void require_room(const Map& map, u64 population) {
  // The ground, and the reference's occupants or a CPU's hexes.
  const double bytes =
      20.0 * static_cast<double>(map.hex_count()) + (sizeof(Critter) + 64.0) * static_cast<double>(population);
  system::require_memory(bytes, system::available_memory(), describe_world(map));
}

std::string describe_world(const Map& map) { return fmt::format("a world of {} x {}", map.columns, map.rows()); }

}  // namespace biota::host::critters
