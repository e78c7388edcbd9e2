#include "host/critters/exports.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "dsl/critter/printer.hpp"
#include "host/io/csv.hpp"
#include "host/io/json.hpp"

namespace biota::host::critters {
namespace {

/// Writes the members of a JSON array, one to a line.
class ArrayWriter {
 public:
  ArrayWriter(io::OutputFile& file, std::string_view opening) : file_(file) { file.write(opening); }

  void add(const std::string& member) { file_.write((std::exchange(first_, false) ? "\n" : ",\n") + member); }

 private:
  io::OutputFile& file_;
  bool first_ = true;
};

}  // namespace

std::vector<CensusEntry> take_census(TurnEngine& engine) {
  std::vector<CensusEntry> census;
  std::map<u64, std::size_t> places;
  engine.visit_critters([&](const Critter& critter) {
    const auto [place, added] = places.emplace(critter.genome(), census.size());
    if (added) census.push_back({0, critter});
    ++census[place->second].count;
  });
  std::stable_sort(census.begin(), census.end(),
                   [](const CensusEntry& a, const CensusEntry& b) { return a.count > b.count; });
  return census;
}

dsl::critter::CritterFile newborn_like(const Critter& critter, const Setting& setting) {
  dsl::critter::CritterFile file{setting.species[critter.species], critter.fixed, critter.rules};
  file.fixed[k::size_entry] = 1;
  file.fixed[k::energy_entry] = std::min(setting.laws.initial_energy, setting.laws.energy_per_size);
  file.fixed[k::posture_entry] = 0;
  return file;
}

void write_json(TurnEngine& engine, const Setting& setting, io::OutputFile& file) {
  const Map map = setting.map();
  const Dialect dialect = setting.laws.dialect;
  const auto where = [&](Spot spot) {
    return fmt::format(R"("col": {}, "row": {})", spot.column, dsl::critter::place_of(spot, dialect).row);
  };
  file.write(fmt::format(R"({{"name": {}, "cols": {}, "rows": {},)", io::json_text(setting.name), map.columns,
                         setting.laws.rows));
  ArrayWriter critters(file, "\n\"critters\": [");
  std::map<u64, std::string> programs;
  engine.visit_critters([&](const Critter& critter) {
    std::string& program = programs[critter.rules->digest];
    if (program.empty()) program = io::json_text(to_text(critter.rules->tree, dialect));
    critters.add(
        fmt::format(R"({{"id": {}, "species": {}, {}, "direction": {}, "mem": [{}], "last_rule": {}, "program": {}}})",
                    critter.id, io::json_text(setting.species[critter.species]), where(critter.spot), critter.direction,
                    fmt::join(critter.memory(dialect), ", "),
                    critter.last_rule < 0 ? "null" : std::to_string(critter.last_rule), program));
  });

  const Ground ground = engine.ground();
  ArrayWriter food(file, "],\n\"food\": [");
  for_each_hex(map, [&](Spot spot) {
    if (ground[spot] > 0) food.add(fmt::format(R"({{{}, "amount": {}}})", where(spot), ground[spot]));
  });
  ArrayWriter rocks(file, "],\n\"rocks\": [");
  for_each_hex(map, [&](Spot spot) {
    if (ground[spot] == rock) rocks.add('{' + where(spot) + '}');
  });
  file.write("]}\n");
}

void write_map(TurnEngine& engine, const Setting& setting, io::OutputFile& file) {
  const Map map = setting.map();
  const Ground ground = engine.ground();
  HexArray<char> symbols(map);
  for_each_hex(map, [&](Spot spot) { symbols[spot] = ground[spot] == rock ? '#' : ground[spot] > 0 ? 'F' : '-'; });
  engine.visit_critters(
      [&](const Critter& critter) { symbols[critter.spot] = static_cast<char>('0' + critter.direction); });
  for (i32 level = map.levels - 1; level >= 0; --level) {
    std::string line;
    for (i32 column = level % 2; column < map.columns; column += 2) {
      line.resize(2 * static_cast<std::size_t>(column), ' ');
      line += symbols[{column, (level + column) / 2}];
    }
    file.write(line + '\n');
  }
}

void write_census(TurnEngine& engine, const Setting& setting, io::OutputFile& file) {
  file.write("rank,count,species,memsize,defense,offense,rules,eldest,critter_file\n");
  u64 rank = 0;
  for (const auto& [count, eldest] : take_census(engine)) {
    file.write(io::csv_line(
        {std::to_string(++rank), std::to_string(count), io::csv_text(setting.species[eldest.species]),
         std::to_string(eldest.fixed[k::memsize_entry]), std::to_string(eldest.fixed[k::defense_entry]),
         std::to_string(eldest.fixed[k::offense_entry]), std::to_string(eldest.rules->tree.children.size()),
         std::to_string(eldest.id), io::csv_text(to_text(newborn_like(eldest, setting), setting.laws.dialect))}));
  }
}

Critter eldest_of_rank(TurnEngine& engine, u64 rank, io::OutputFile& file) {
  std::vector<CensusEntry> census = take_census(engine);
  if (rank > census.size())
    file.fail(fmt::format("there is no genome of rank {}, since the living have {}", rank,
                          count_of(census.size(), "genome")));
  return std::move(census[rank - 1].eldest);
}

void write_genome(TurnEngine& engine, const Setting& setting, u64 rank, io::OutputFile& file) {
  file.write(to_text(newborn_like(eldest_of_rank(engine, rank, file), setting), setting.laws.dialect));
}

}  // namespace biota::host::critters
