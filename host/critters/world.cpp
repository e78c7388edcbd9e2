#include "host/critters/world.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/system/memory.hpp"

namespace biota::host::critters {

std::vector<i32> Critter::memory(Dialect dialect) const {
  std::vector<i32> entries(fixed[k::memsize_entry]);
  for (i32 entry = 0; entry < std::ssize(entries); ++entry) entries[entry] = mem(entry, dialect);
  return entries;
}

u32 Setting::species_number(const std::string& species_name) {
  const auto number = static_cast<u32>(std::find(species.begin(), species.end(), species_name) - species.begin());
  if (number == species.size()) species.push_back(species_name);
  return number;
}

std::optional<std::string_view> obstacle_to(Thing thing, i32 ground, bool has_critter, const Laws& laws) {
  if (ground == rock) return "already has a rock";
  if (ground > 0 && !(thing == Thing::critter && laws.dialect.stands_on_food)) return "already has food";
  if (has_critter && !(thing == Thing::food && laws.dialect.stands_on_food)) return "already has a critter";
  return std::nullopt;
}

std::optional<std::string> size_problem(const Laws& laws, u64 most_hexes) {
  const i32 columns = laws.columns;
  const i32 rows = laws.rows;
  constexpr i32 longest = 1'000'000;
  if (columns < 1 || rows < 1 || columns > longest || rows > longest) {
    return fmt::format("a world's columns and rows must be from 1 to {}, not {} and {}", longest, columns, rows);
  }
  if (laws.map().levels < 1) {
    return fmt::format(
        "a world of {} columns needs at least {} rows to have any hexes, since rows slant. It is square "
        "with {}",
        columns, columns / 2 + 1, columns * 137 / 100);
  }
  if (laws.map().slots() > k::max_int)
    return fmt::format("a world of {} x {} is past the limit of about 2 billion hexes", columns, rows);
  if (static_cast<u64>(laws.map().hex_count()) > most_hexes)
    return fmt::format("a world of {} x {} is past this server's limit of {} hexes", columns, rows, most_hexes);
  return std::nullopt;
}

void require_room(const Laws& laws, u64 population) {
  // The ground, and the reference's occupants or a CPU's hexes.
  const double bytes =
      20.0 * static_cast<double>(laws.map().hex_count()) + (sizeof(Critter) + 64.0) * static_cast<double>(population);
  system::require_memory(bytes, describe_world(laws));
}

std::string describe_world(const Laws& laws) { return fmt::format("a world of {} x {}", laws.columns, laws.rows); }

}  // namespace biota::host::critters
