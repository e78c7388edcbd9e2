#include "host/critters/checkpoint.hpp"

#include <map>

#include "base/error.hpp"
#include "dsl/critter/parser.hpp"
#include "dsl/critter/printer.hpp"

namespace biota::host::critters {
namespace {

using system::as_chars;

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
  if (program == programs.size()) {
    programs.push_back(share(dsl::critter::parse_rules({checkpoint.path().string(), checkpoint.get_text()}, dialect)));
  }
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
  engine.visit_critters([&](const Critter& critter) {
    describe_critter(critter, setting.laws.dialect, put);
    checkpoint.put_number(critter.species);
    const auto [program, added] = programs.emplace(critter.rules->digest, programs.size());
    checkpoint.put_number(program->second);
    if (added) checkpoint.put_text(to_text(critter.rules->tree, setting.laws.dialect));
  });

  history.ancestry.prune(living);
  checkpoint.put_number(history.ancestry.records().size());
  put(as_chars(std::span(history.ancestry.records())));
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
  checkpoint.expect_end();
  return {std::move(world), std::move(history)};
}

}  // namespace biota::host::critters
