// The critters of a world as a table.
#include "host/critters/editor.hpp"
#include "host/model/population.hpp"

namespace biota::host::critters {
namespace {

using model::IntColumn;

class CritterTable final : public model::Population {
 public:
  explicit CritterTable(CritterSimulation& world) : world_(world) {}

  model::Columns read() override {
    const Dialect dialect = world_.setting().laws.dialect;
    IntColumn ids;
    IntColumn species{.labels = world_.setting().species};
    IntColumn columns;
    IntColumn rows;
    IntColumn directions;
    IntColumn memory{.width = static_cast<std::size_t>(dialect.first_free_entry())};
    world_.engine().visit_critters([&](const Critter& critter) {
      memory.width = std::max<std::size_t>(memory.width, critter.fixed[k::memsize_entry]);
    });
    world_.engine().visit_critters([&](const Critter& critter) {
      ids.values.push_back(static_cast<i64>(critter.id));
      species.values.push_back(critter.species);
      columns.values.push_back(critter.spot.column);
      rows.values.push_back(dsl::critter::place_of(critter.spot, dialect).row);
      directions.values.push_back(critter.direction);
      for (std::size_t entry = 0; entry < memory.width; ++entry)
        memory.values.push_back(critter.mem(static_cast<i32>(entry), dialect));
    });
    return {{"id", ids},   {"species", species},      {"col", columns},
            {"row", rows}, {"direction", directions}, {"mem", memory}};
  }

  std::vector<std::pair<std::string, Form>> written_columns() const override {
    return {
        {"id", Form::ids}, {"col", Form::ints}, {"row", Form::ints}, {"direction", Form::ints}, {"mem", Form::ints}};
  }

  /// A critter without a row is removed.
  void write(const model::Columns& columns) override {
    const std::vector<i64>& ids = std::get<IntColumn>(columns[0].second).values;
    std::vector<std::vector<i32>> rows(ids.size());
    for (const auto& [name, column] : std::span(columns).subspan(1)) {
      const auto& ints = std::get<IntColumn>(column);
      const std::size_t width = std::max<std::size_t>(ints.width, 1);
      if (ints.values.size() != ids.size() * width) throw UsageError("the columns differ in length");
      for (std::size_t i = 0; i < ints.values.size(); ++i) rows[i / width].push_back(static_cast<i32>(ints.values[i]));
    }
    std::map<u64, Revision> revisions;
    for (std::size_t i = 0; i < ids.size(); ++i) {
      const std::vector<i32>& row = rows[i];
      const auto id = static_cast<u64>(ids[i]);
      if (!revisions.insert({id, {{row[0], row[1]}, row[2], {row.begin() + 3, row.end()}}}).second)
        throw UsageError("critter {} comes twice", id);
    }
    revise_critters(world_, revisions);
  }

 private:
  CritterSimulation& world_;
};

}  // namespace

std::unique_ptr<model::Population> CritterSimulation::population() { return std::make_unique<CritterTable>(*this); }

}  // namespace biota::host::critters
