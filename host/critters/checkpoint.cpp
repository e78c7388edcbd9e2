#include "host/critters/checkpoint.hpp"

#include <map>

#include "base/error.hpp"
#include "dsl/critter/parser.hpp"
#include "dsl/critter/printer.hpp"

namespace biota::host::critters {
namespace {

using system::as_chars;

constexpr int inherited_entries[] = {k::memsize_entry, k::defense_entry, k::offense_entry};

dsl::critter::SharedRules read_rules(io::CheckpointReader& checkpoint, Dialect dialect) {
  return share(dsl::critter::parse_rules({checkpoint.path().string(), checkpoint.get_text()}, dialect));
}

Setting read_setting(io::CheckpointReader& checkpoint) {
  Setting setting{checkpoint.get_text()};
  setting.laws = Laws::of(k::dialect_numbered(checkpoint.get_count(dsl::critter::dialect_names.size() - 1)));
  setting.laws.compatible = checkpoint.get_count(1) != 0;
  dsl::critter::apply_settings(checkpoint.get_settings(), setting.laws);
  if (size_problem(setting.laws)) checkpoint.damaged("its map has an impossible size");
  setting.seed = checkpoint.get_number();
  for (u64 count = checkpoint.get_number(); count > 0; --count) setting.species.push_back(checkpoint.get_text());
  return setting;
}

Critter read_critter(io::CheckpointReader& checkpoint, const Setting& setting,
                     std::vector<dsl::critter::SharedRules>& programs) {
  Critter critter{checkpoint.get_number()};
  std::array<i32, 4> place{};
  checkpoint.get_values<i32>(place);
  critter.spot = {place[0], place[1]};
  critter.direction = place[2];
  critter.last_rule = place[3];
  const Dialect dialect = setting.laws.dialect;
  for (i32 entry = 0; entry < dialect.first_free_entry(); ++entry)
    checkpoint.get_values<i32>({&critter.fixed[dialect.attribute_at(entry)], 1});
  if (critter.direction < 0 || critter.direction > 5 || !dsl::critter::is_possible(critter.fixed, setting.laws))
    checkpoint.damaged("a critter has an impossible attribute");
  critter.general.resize(critter.fixed[k::memsize_entry] - dialect.first_free_entry());
  checkpoint.get_values<i32>(critter.general);

  critter.species = checkpoint.get_count(setting.species.size());
  const u64 program = checkpoint.get_count(programs.size());
  if (program == programs.size()) programs.push_back(read_rules(checkpoint, dialect));
  critter.rules = programs[program];
  if (critter.species == setting.species.size() || critter.last_rule < -1 ||
      critter.last_rule >= std::ssize(critter.rules->tree.children)) {
    checkpoint.damaged("a critter has a species or rule that does not exist");
  }
  return critter;
}

void read_critters(io::CheckpointReader& checkpoint, World& world, u64 next_id) {
  const Map map = world.setting.map();
  const u64 count = checkpoint.get_count(map.hex_count());
  require_room(world.setting.laws, count);
  world.critters.reserve(count);
  HexArray<char> taken(map);
  std::vector<dsl::critter::SharedRules> programs;
  for (u64 last_id = 0; world.critters.size() < count; last_id = world.critters.back().id) {
    const Critter& critter = world.critters.emplace_back(read_critter(checkpoint, world.setting, programs));
    const Spot spot = critter.spot;
    if (critter.id <= last_id || critter.id >= next_id || !map.holds(spot.column, spot.row) ||
        world.ground[spot] == rock || (world.ground[spot] > 0 && !world.setting.laws.dialect.stands_on_food) ||
        std::exchange(taken[spot], 1) != 0) {
      checkpoint.damaged("a critter has an impossible id or place");
    }
  }
}

/// The rest of version 2, after all that version 1 has.
void write_evolution(io::CheckpointWriter& checkpoint, const Setting& setting, History& history, TurnEngine& engine,
                     const std::vector<u64>& living, std::span<const u64> descent) {
  checkpoint.put_number(history.founders.all().size());
  for (const auto& [founder, step] : history.founders.all()) {
    for (const u64 number : {step, u64{founder.species}}) checkpoint.put_number(number);
    for (const int entry : inherited_entries) checkpoint.put_number(founder.fixed[entry]);
    checkpoint.put_text(to_text(founder.rules->tree, setting.laws.dialect));
  }
  checkpoint.put_bytes(as_chars(descent));
  checkpoint.put_number(history.actions ? 1 : 0);
  if (history.actions) {
    for (const u64 count : sum_of(*history.actions, engine.action_counts())) checkpoint.put_number(count);
  }
  checkpoint.put_number(history.lineages ? 1 : 0);
  if (history.lineages) history.lineages->save(checkpoint, living);
}

void read_evolution(io::CheckpointReader& checkpoint, World& world, History& history) {
  const u64 founders = checkpoint.get_count(Founders::unknown);
  for (u64 number = 0; number < founders; ++number) {
    const u64 step = checkpoint.get_number();
    Critter founder{.species = static_cast<u32>(checkpoint.get_count(world.setting.species.size()))};
    for (const int entry : inherited_entries)
      founder.fixed[entry] = static_cast<i32>(checkpoint.get_count(k::max_ability));
    founder.rules = read_rules(checkpoint, world.setting.laws.dialect);
    if (founder.species == world.setting.species.size() || history.founders.enrol(founder, step) != number)
      checkpoint.damaged("it has an impossible founder");
  }
  for (Critter& critter : world.critters) {
    const u64 founder = checkpoint.get_number();
    if (founder >= founders && founder != Founders::unknown)
      checkpoint.damaged("a critter has a founder that does not exist");
    critter.founder = static_cast<u16>(founder);
    critter.fired = checkpoint.get_number();
  }
  if (checkpoint.get_count(1) != 0) checkpoint.get_values<u64>(history.actions.emplace());
  if (checkpoint.get_count(1) != 0) history.lineages.emplace(checkpoint, world);
}

/// Version 1 knows no more of a critter's past than the rule that fired last.
void make_up_evolution(World& world, History& history) {
  history.founders.enrol_eldest(world.critters, history.ancestry, history.step);
  for (Critter& critter : world.critters) critter.fired = critter.last_rule < 0 ? 0 : k::rule_bit(critter.last_rule);
}

}  // namespace

void describe_critter(const Critter& critter, Dialect dialect, const std::function<void(std::string_view)>& put) {
  std::vector<i32> numbers{static_cast<i32>(critter.id),
                           static_cast<i32>(critter.id >> 32),
                           critter.spot.column,
                           critter.spot.row,
                           critter.direction,
                           critter.last_rule};
  for (i32 entry = 0; entry < critter.fixed[k::memsize_entry]; ++entry) numbers.push_back(critter.mem(entry, dialect));
  put(as_chars(std::span(numbers)));
}

void describe_ground(const Map& map, const Ground& ground, const std::function<void(std::string_view)>& put) {
  std::vector<i32> batch;
  for_each_hex(map, [&](Spot spot) {
    batch.push_back(ground[spot]);
    if (batch.size() < 4096) return;
    put(as_chars(std::span(batch)));
    batch.clear();
  });
  put(as_chars(std::span(batch)));
}

void write_world(io::CheckpointWriter& checkpoint, const Setting& setting, History& history, TurnEngine& engine) {
  const auto put = [&](std::string_view bytes) { checkpoint.put_bytes(bytes); };
  checkpoint.put_text(setting.name);
  checkpoint.put_number(setting.laws.dialect.number);
  checkpoint.put_number(setting.laws.compatible ? 1 : 0);
  checkpoint.put_settings(dsl::critter::settings_of(setting.laws));
  checkpoint.put_number(setting.seed);
  checkpoint.put_number(setting.species.size());
  for (const std::string& species : setting.species) checkpoint.put_text(species);
  for (const u64 number : {history.step, history.next_id, history.births}) checkpoint.put_number(number);
  describe_ground(setting.map(), engine.ground(), put);

  const std::vector<u64> living = engine.living_ids();
  checkpoint.put_number(living.size());
  std::map<u64, u64> programs;
  std::vector<u64> descent;
  engine.visit_critters([&](const Critter& critter) {
    describe_critter(critter, setting.laws.dialect, put);
    descent.insert(descent.end(), {critter.founder, critter.fired});
    checkpoint.put_number(critter.species);
    const auto [program, added] = programs.emplace(critter.rules->digest, programs.size());
    checkpoint.put_number(program->second);
    if (added) checkpoint.put_text(to_text(critter.rules->tree, setting.laws.dialect));
  });

  history.ancestry.prune(living);
  checkpoint.put_number(history.ancestry.records().size());
  put(as_chars(std::span(history.ancestry.records())));
  write_evolution(checkpoint, setting, history, engine, living, descent);
}

std::pair<World, History> read_world(io::CheckpointReader& checkpoint) {
  constexpr u64 most = u64{1} << 62;
  World world{read_setting(checkpoint)};
  History history{checkpoint.get_count(most), checkpoint.get_count(most), checkpoint.get_count(most), {}};
  const Map map = world.setting.map();
  require_room(world.setting.laws, 0);
  world.ground = Ground(map);
  for_each_hex(map, [&](Spot spot) {
    checkpoint.get_values<i32>({&world.ground[spot], 1});
    if (world.ground[spot] < rock || world.ground[spot] > k::max_food)
      checkpoint.damaged("a hex has an impossible amount of food");
  });
  read_critters(checkpoint, world, history.next_id);

  u64 last_id = 0;
  for (u64 count = checkpoint.get_number(); count > 0; --count) {
    const Ancestry::Record record{checkpoint.get_number(), checkpoint.get_number(), checkpoint.get_number()};
    if (record.id <= std::exchange(last_id, record.id) || record.id >= history.next_id || record.ancestor == 0 ||
        record.ancestor >= record.id) {
      checkpoint.damaged("its ancestry is out of order");
    }
    history.ancestry.add(record);
  }
  checkpoint.version() < 2 ? make_up_evolution(world, history) : read_evolution(checkpoint, world, history);
  checkpoint.expect_end();
  return {std::move(world), std::move(history)};
}

}  // namespace biota::host::critters
