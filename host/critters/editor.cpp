#include "host/critters/editor.hpp"

#include <set>

#include "base/text.hpp"
#include "host/critters/exports.hpp"
#include "host/critters/load_world.hpp"
#include "host/critters/world_builder.hpp"

namespace biota::host::critters {
namespace {

using dsl::critter::CritterFile;
using model::Arguments;
using model::Json;

constexpr i64 most_at_once = 10'000'000;

/// Into a Critter or a CritterFile.
template <class Target>
void take_memory(Target& target, const std::vector<i32>& memory, const Laws& laws, std::string_view what) {
  if (memory.size() <= k::energy_entry)
    throw UsageError("{} must have at least memsize, defense, offense, size and energy", what);
  const i32 first_free = laws.dialect.first_free_entry();
  for (i32 entry = 0; entry < std::min<i64>(std::ssize(memory), first_free); ++entry)
    target.fixed[laws.dialect.attribute_at(entry)] = memory[entry];
  target.fixed[k::pass_entry] = 1;
  if (!dsl::critter::is_possible(target.fixed, laws))
    throw UsageError("{} has an attribute outside the limits of this world", what);
  if (std::ssize(memory) > first_free) target.general.assign(memory.begin() + first_free, memory.end());
  target.general.resize(target.fixed[k::memsize_entry] - first_free);
}

/// One of the world's founders, a twin of a living critter, a critter file's text, or rules and memory apart.
CritterFile critter_from(CritterSimulation& world, const Arguments& arguments, std::string& warnings) {
  const Setting& setting = world.setting();
  if (arguments.has("founder"))
    return world.founders()[arguments.integer("founder", 0, std::ssize(world.founders()) - 1)];
  if (arguments.has("like")) {
    const std::optional<Critter> model = world.engine().find(arguments.count("like"));
    if (!model) throw model::NotFound("there is no critter {}", arguments.count("like"));
    return newborn_like(*model, setting);
  }
  const Source source(arguments.text("name", "critter"), arguments.text("program"));
  CritterFile file =
      dsl::critter::read_critter(source, setting.laws, [&](const std::string& text) { warnings += text; });
  file.species = arguments.text("species", file.species);
  if (!arguments.has("mem")) return file;

  warnings.clear();
  std::vector<i32> memory;
  for (const Json& entry : arguments.list("mem"))
    memory.push_back(Arguments(Json{{"mem", entry}}).integer("mem", -k::max_int - 1, k::max_int));
  take_memory(file, memory, setting.laws, "'mem'");
  return file;
}

std::vector<Spot> given_hexes(CritterSimulation& world, const Json& positions, Thing thing) {
  std::vector<Spot> spots;
  std::set<std::pair<i32, i32>> seen;
  for (const Json& position : positions) {
    const Place place = place_from(position);
    const Spot spot = spots.emplace_back(spot_of(place, world.setting().laws.dialect));
    std::optional<std::string_view> problem = place_problem(place, world.setting().laws);
    if (!problem) {
      const HexContent content = world.engine().look(spot);
      problem = obstacle_to(thing, content.ground, content.critter.has_value(), world.setting().laws);
    }
    if (!seen.emplace(place.column, place.row).second) problem = "is named twice";
    if (problem) throw model::Refusal("column {}, row {} {}", place.column, place.row, *problem);
  }
  return spots;
}

std::vector<Spot> random_hexes(CritterSimulation& world, i64 count, kernels::Draws& draws) {
  Ground ground = world.engine().ground();
  world.engine().visit_critters([&](const Critter& critter) { ground[critter.spot] = rock; });
  std::vector<Spot> empty;
  for_each_hex(world.setting().map(), [&](Spot spot) {
    if (ground[spot] == 0) empty.push_back(spot);
  });
  if (count > std::ssize(empty))
    throw model::Refusal("there is no room for {}: the world has {} empty hexes", count, empty.size());
  for (i64 i = 0; i < count; ++i) std::swap(empty[i], empty[i + draws.below(static_cast<i32>(std::ssize(empty) - i))]);
  empty.resize(count);
  return empty;
}

}  // namespace

Place place_from(const Arguments& arguments) {
  constexpr i64 far = 1'000'000'000;
  return {static_cast<i32>(arguments.integer("col", -far, far)), static_cast<i32>(arguments.integer("row", -far, far))};
}

Json place_things(CritterSimulation& world, const Arguments& arguments) {
  const Laws& laws = world.setting().laws;
  const auto thing = static_cast<Thing>(arguments.choice("type", {"rock", "food", "critter"}));
  const auto amount = static_cast<i32>(arguments.integer("amount", 0, k::max_food, laws.food_per_size));
  const i64 direction = arguments.integer("direction", 0, 5, -1);
  std::string warnings;
  const CritterFile file = thing == Thing::critter ? critter_from(world, arguments, warnings) : CritterFile{};

  // The hexes that an earlier edit in this step took are no longer empty, so one key serves them all.
  kernels::Draws draws(derive_key(stream_key(world.seed(), kernels::Stream::placement), world.step()),
                       static_cast<u64>(thing));
  const std::vector<Spot> spots = arguments.has("positions")
                                      ? given_hexes(world, arguments.list("positions"), thing)
                                      : random_hexes(world, arguments.integer("count", 0, most_at_once), draws);
  if (thing != Thing::critter) {
    for (const Spot spot : spots) world.engine().set_ground(spot, thing == Thing::stone ? rock : amount);
    return {{"count", spots.size()}};
  }
  if (std::ssize(spots) * file.fixed[k::memsize_entry] > most_at_once * k::fixed_entries)
    throw model::Refusal("one edit places at most {} entries of memory", most_at_once * k::fixed_entries);
  std::vector<std::pair<Spot, i32>> places;
  for (const Spot spot : spots) places.emplace_back(spot, direction < 0 ? draws.below(6) : direction);
  return {{"count", spots.size()},
          {"first_id", world.add_critters(file, places)},
          {"species", file.species},
          {"warnings", warnings}};
}

void clear_hex(CritterSimulation& world, Place place) {
  if (const auto problem = place_problem(place, world.setting().laws))
    throw model::Refusal("column {}, row {} {}", place.column, place.row, *problem);
  const Spot spot = spot_of(place, world.setting().laws.dialect);
  world.engine().remove_critter(spot);
  world.engine().set_ground(spot, 0);
}

void revise_critters(CritterSimulation& world, const std::map<u64, Revision>& revisions) {
  const Setting& setting = world.setting();
  const Ground ground = world.engine().ground();
  HexArray<u8> taken(setting.map());
  std::vector<Critter> critters;
  world.engine().visit_critters([&](const Critter& living) {
    const auto found = revisions.find(living.id);
    if (found == revisions.end()) return;
    const Revision& revision = found->second;
    const Place place = revision.place;
    const Spot spot = spot_of(place, setting.laws.dialect);
    std::optional<std::string_view> problem = place_problem(place, setting.laws);
    if (!problem) problem = obstacle_to(Thing::critter, ground[spot], std::exchange(taken[spot], 1) != 0, setting.laws);
    if (problem) throw UsageError("critter {}: column {}, row {} {}", living.id, place.column, place.row, *problem);
    if (revision.direction < 0 || revision.direction > 5)
      throw UsageError("critter {}: a direction is from 0 to 5, not {}", living.id, revision.direction);
    Critter& critter = critters.emplace_back(living);
    critter.spot = spot;
    critter.direction = revision.direction;
    take_memory(critter, revision.memory, setting.laws, fmt::format("the memory of critter {}", living.id));
  });
  if (critters.size() < revisions.size())
    throw UsageError("{} of the ids are not of living critters", revisions.size() - critters.size());
  world.replace_critters(std::move(critters));
}

void randomise(CritterSimulation& world, const Arguments& arguments) {
  Setting setting{"Random world", world.setting().laws, arguments.count("seed"), {}};
  Laws& laws = setting.laws;
  laws.columns = static_cast<i32>(arguments.integer("cols", 1, k::max_int, laws.columns));
  laws.rows = static_cast<i32>(arguments.integer("rows", 1, k::max_int, laws.rows));
  if (const auto problem = size_problem(laws)) throw UsageError("{}", *problem);
  const f64 crowding = arguments.real("critters", 0, 1, 1.0 / hexes_per_critter);
  const auto population = static_cast<u64>(crowding * static_cast<f64>(setting.map().hex_count()));

  WorldBuilder builder(std::move(setting), population);
  for (const CritterFile& founder : world.founders())
    builder.scatter_critters(founder, population / world.founders().size());
  builder.scatter_rocks(arguments.real("rocks", 0, 1, usual_rocks));
  builder.scatter_food(arguments.real("food", 0, 1, usual_food));
  world.replace(builder.finish());
}

}  // namespace biota::host::critters
