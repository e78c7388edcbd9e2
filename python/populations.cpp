// Critters, genomes and individuals, to and from Python.
#include "host/critters/critter_simulation.hpp"
#include "host/critters/editor.hpp"
#include "host/evolu/search.hpp"
#include "host/simulanka/evolution.hpp"
#include "python/bindings.hpp"
#include "python/genomes.hpp"

namespace biota::python {
namespace {

using host::critters::Critter;
using host::critters::CritterSimulation;

/// A row is the id, the species, the column, the row and the direction, and then the memory.
constexpr std::size_t before_memory = 5;

py::tuple get_critters(SharedModel& model) {
  std::vector<i64> table;
  std::size_t width = before_memory + host::critters::k::fixed_entries;
  const std::vector<std::string> species = model.use([&](Model& own) {
    auto& world = dynamic_cast<CritterSimulation&>(own.simulation());
    world.engine().visit_critters([&](const Critter& critter) {
      width = std::max(width, before_memory + critter.fixed[host::critters::k::memsize_entry]);
    });
    world.engine().visit_critters([&](const Critter& critter) {
      table.insert(table.end(), {static_cast<i64>(critter.id), critter.species, critter.spot.column, critter.spot.row,
                                 critter.direction});
      for (std::size_t entry = 0; entry < width - before_memory; ++entry)
        table.push_back(critter.mem(static_cast<i32>(entry)));
    });
    return world.setting().species;
  });
  return py::make_tuple(bytes_of(table), width, species);
}

void set_critters(SharedModel& model, const py::buffer& ids, const py::buffer& rows, std::size_t width) {
  const std::vector<u64> which = values_in<u64>(ids);
  const std::vector<i32> table = values_in<i32>(rows);
  if (width < 3 || table.size() != which.size() * width) throw UsageError("the columns differ in length");
  std::map<u64, host::critters::Revision> revisions;
  for (std::size_t i = 0; i < which.size(); ++i) {
    const i32* row = &table[i * width];
    if (!revisions.insert({which[i], {{row[0], row[1]}, row[2], {row + 3, row + width}}}).second)
      throw UsageError("critter {} comes twice", which[i]);
  }
  model.use([&](Model& own) { revise_critters(dynamic_cast<CritterSimulation&>(own.simulation()), revisions); });
}

py::tuple get_genomes(SharedModel& model) {
  std::vector<u8> bytes;
  std::vector<i64> lengths;
  std::vector<i64> scores;
  model.use([&](Model& own) {
    auto& search = dynamic_cast<host::evolu::Search&>(own.simulation());
    scores = search.scores();
    search.for_genomes([&](u64 /*first*/, const std::vector<Genome>& genomes) {
      for (const Genome& genome : genomes) {
        lengths.push_back(std::ssize(genome));
        bytes.insert(bytes.end(), genome.begin(), genome.end());
      }
    });
  });
  return py::make_tuple(bytes_of(bytes), bytes_of(lengths), bytes_of(scores));
}

void set_genomes(SharedModel& model, const py::buffer& bytes, const py::buffer& lengths) {
  const std::vector<Genome> genomes = genomes_in(bytes, lengths);
  model.use([&](Model& own) { dynamic_cast<host::evolu::Search&>(own.simulation()).replace_genomes(genomes); });
}

/// `changes` is a JSON list of [world, individual, property, value].
void revise_individuals(SharedModel& model, const std::string& changes) {
  model.use([&](Model& own) {
    std::vector<host::simulanka::Revision> revisions;
    for (host::model::Json& change : host::model::Json::parse(changes))
      revisions.push_back(
          {change[0].get<u64>(), change[1].get<u64>(), change[2].get<std::string>(), std::move(change[3])});
    dynamic_cast<host::simulanka::Evolution&>(own.simulation()).revise(revisions);
  });
}

}  // namespace

void bind_populations(py::class_<SharedModel>& model) {
  model.def("critters", get_critters).def("set_critters", set_critters);
  model.def("genomes", get_genomes).def("set_genomes", set_genomes);
  model.def("revise_individuals", revise_individuals);
}

}  // namespace biota::python
