#include "host/critters/load_world.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "dsl/critter/world_file.hpp"
#include "host/critters/world_builder.hpp"
#include "host/system/find_file.hpp"

namespace biota::host::critters {
namespace {

namespace fs = std::filesystem;
using dsl::critter::CritterFile;
using dsl::critter::WorldFile;

struct Crowd {
  CritterFile file;
  u64 count = 0;
};

f64 density_option(const model::Request& request, std::string_view name, f64 fallback) {
  const std::optional<std::string> text = request.option(name);
  if (!text) return fallback;
  if (const std::optional<f64> density = dsl::critter::parse_density(*text)) return *density;
  throw UsageError("--{}: '{}' is not a number from 0 to 1", name, *text);
}

std::vector<std::pair<fs::path, u64>> requested_crowds(const model::Request& request) {
  std::vector<std::pair<fs::path, u64>> crowds;
  for (const auto& [name, text] : request.options) {
    if (name != "populate") continue;
    const std::size_t colon = text.rfind(':');
    const std::optional<u32> count =
        colon == std::string::npos ? std::nullopt : parse_number<u32>(text.substr(colon + 1));
    if (!count) throw UsageError("--populate {}: write it as FILE:COUNT", text);
    crowds.emplace_back(text.substr(0, colon), *count);
  }
  return crowds;
}

/// Reports every file that is missing, and then every one that is faulty.
std::vector<CritterFile> read_named_files(const WorldFile& world, const Laws& laws, Diagnostics& diagnostics,
                                          const model::Request& request) {
  std::vector<CritterFile> files;
  Report faults;
  for (const WorldFile::File& named : world.files) {
    const std::vector<fs::path> places = system::places_to_look(named.name, diagnostics.source().name());
    if (request.on_reading) request.on_reading(places[0]);
    const std::optional<fs::path> path = system::find_file(places);
    if (!path) {
      diagnostics.error(named.span, fmt::format("cannot find the critter file '{}'", named.name))
          .help("looked, in any letter case, for " + list_words({places.begin(), places.end()}));
      if (diagnostics.saturated()) break;
      continue;
    }
    try {
      files.push_back(dsl::critter::read_critter(request.read(*path), laws, request.warn));
    } catch (const SourceError& error) {
      faults += error.report();
    }
  }
  if (diagnostics.error_count() > 0 || !faults.text.empty()) throw SourceError(diagnostics.report() += faults);
  return files;
}

/// Whether every line of the world would be on the map in that dialect.
bool fits(const WorldFile& world, Laws laws, Dialect dialect) {
  laws.dialect = dialect;
  return !size_problem(laws) && std::ranges::none_of(world.placements, [&](const WorldFile::Placement& placement) {
    return place_problem(placement.place, laws).has_value();
  });
}

/// The dialect with the other way to count rows, if the world fits that and not its own.
std::string dialect_hint(const WorldFile& world, const Laws& laws) {
  const Dialect other = laws.dialect.doubles_rows ? k::fall_2014() : k::fall_2025();
  if (!fits(world, laws, other)) return "";
  return fmt::format("all of this world fits a map whose rows {}. If it was written for that, use --dialect {}",
                     other.doubles_rows ? "are doubled" : "slant", dsl::critter::dialect_name(other));
}

void place_listed(const WorldFile& world, const Laws& laws, const std::vector<CritterFile>& files,
                  WorldBuilder& builder, Diagnostics& diagnostics) {
  using Placed = WorldFile::Placement::Thing;
  bool has_missed_map = false;
  for (const WorldFile::Placement& placement : world.placements) {
    const Place place = placement.place;
    const Spot spot = spot_of(place, laws.dialect);
    const auto no_hex = place_problem(place, laws);
    const auto problem = no_hex                            ? no_hex
                         : placement.thing == Placed::rock ? builder.place_rock(spot)
                         : placement.thing == Placed::food
                             ? builder.place_food(spot, placement.number)
                             : builder.place_critter(files[placement.file], spot, placement.number);
    if (!problem) continue;
    Diagnostic& warning = diagnostics.warning(
        placement.span,
        fmt::format("column {}, row {} {}, so this line is ignored", place.column, place.row, *problem));
    if (no_hex && !std::exchange(has_missed_map, true)) warning.help(dialect_hint(world, laws));
  }
}

void check_size(const Laws& laws, const WorldFile& world, const model::Request& request, Diagnostics& diagnostics) {
  const std::optional<std::string> problem = size_problem(laws, request.most_places);
  if (problem && (!world.size_line || request.option("size"))) throw Error("{}", *problem);
  if (problem)
    diagnostics.error(*world.size_line, *problem).help(laws.map().levels < 1 ? dialect_hint(world, laws) : "");
  if (!diagnostics.source().name().empty() && trim(diagnostics.source().text()).empty())
    diagnostics.warning({}, "this file is empty, and so is its world");
  if (!world.size_line && laws.dialect.expects_size_line && !world.placements.empty() && !request.option("size")) {
    diagnostics.warning({}, fmt::format("this world has no 'size' line, so it is {} x {}", laws.columns, laws.rows))
        .help(
            "if it was written for the Spring specification, which gives rows before columns, use --dialect "
            "spring-2014");
  }
}

}  // namespace

Laws requested_dialect(const model::Request& request) {
  Laws laws = Laws::of(k::dialect_numbered(request.choice_option("dialect", dsl::critter::dialect_names)));
  laws.compatible = request.option("compatible").has_value();
  return laws;
}

void apply_requested_constants(const model::Request& request, bool keep_size, Laws& laws) {
  const Laws before = laws;
  if (const auto path = request.option("constants"))
    dsl::critter::read_constants_file(request.read(*path), laws, request.warn);
  if (keep_size) std::tie(laws.columns, laws.rows) = std::pair(before.columns, before.rows);
  const std::pair unset(laws.columns, laws.rows);
  dsl::critter::apply_settings(request.settings, laws, request.warn);
  const std::optional<std::pair<i32, i32>> size = request.size_option("size");
  if (!size) return;
  if ((laws.columns != unset.first && laws.columns != size->first) ||
      (laws.rows != unset.second && laws.rows != size->second))
    request.warn_of(fmt::format("--size {}x{} replaces the size that --set gives", size->first, size->second));
  std::tie(laws.columns, laws.rows) = *size;
}

bool is_critter_file(const Source& source) {
  if (dsl::critter::looks_like_world(source) || source.name().empty()) return false;
  return dsl::critter::looks_like_critter(source) || io::extension_of(source.name()) == ".critter" ||
         source.text().find(';') != std::string::npos;
}

World load_world(const Source& source, const model::Request& request) {
  if (dsl::critter::looks_like_constants(source))
    throw Error("{} is a file of constants. Run a world with --constants {}", source.name(), source.name());
  Laws laws = requested_dialect(request);
  Diagnostics diagnostics(source);
  const bool one_critter = is_critter_file(source);
  WorldFile world{.rock_density = usual_rocks, .food_density = usual_food};
  if (!one_critter && !source.name().empty()) world = dsl::critter::read_world(diagnostics, laws);

  apply_requested_constants(request, world.size_line.has_value(), laws);
  check_size(laws, world, request, diagnostics);
  const std::vector<CritterFile> files = read_named_files(world, laws, diagnostics, request);

  std::vector<Crowd> crowds;
  for (const WorldFile::Crowd& crowd : world.crowds)
    crowds.push_back({files[crowd.file], static_cast<u64>(crowd.count)});
  bool needs_usual_count = one_critter;
  for (const auto& [path, count] : requested_crowds(request)) {
    crowds.push_back({dsl::critter::read_critter(request.read(path), laws, request.warn), count});
    std::error_code ignored;
    needs_usual_count = needs_usual_count && !fs::equivalent(path, source.name(), ignored);
  }
  if (needs_usual_count) {
    const u64 count = std::max<i64>(laws.map().hex_count() / hexes_per_critter, 1);
    crowds.insert(crowds.begin(), {dsl::critter::read_critter(source, laws, request.warn), count});
  }

  u64 population = world.placements.size();
  for (const Crowd& crowd : crowds) population += crowd.count;
  WorldBuilder builder({world.name, laws, request.seed.value_or(model::Request::default_seed), {}}, population);
  place_listed(world, laws, files, builder, diagnostics);
  for (const Crowd& crowd : crowds) builder.scatter_critters(crowd.file, crowd.count);
  builder.scatter_rocks(density_option(request, "rock-density", world.rock_density));
  builder.scatter_food(density_option(request, "food-density", world.food_density));
  diagnostics.finish(request.warn);
  return builder.finish();
}

}  // namespace biota::host::critters
