#include "host/simulanka/measures.hpp"

namespace biota::host::simulanka {
namespace {

using dsl::simulanka::Type;

struct Trait {
  int property = 0;
  i64 sum = 0;
  /// Those in whom it is an int or a boolean.
  i64 bearers = 0;
};

struct SpeciesTally {
  i64 count = 0;
  std::vector<Trait> traits;
};

bool may_be_number(Type type) {
  return type == Type::integer || type == Type::boolean || type == Type::zero || type == Type::any;
}

void add_world(const World& world, std::vector<SpeciesTally>& tallies) {
  constexpr i32 true_bits = 2;
  for (i32 slot = 1; slot <= world.count; ++slot) {
    SpeciesTally& tally = tallies[world.at(slot, k::birth_property).bits];
    ++tally.count;
    for (Trait& trait : tally.traits) {
      const Value value = world.at(slot, trait.property);
      if (value.kind != Kind::integer && value.kind != Kind::boolean) continue;
      trait.sum += value.kind == Kind::integer ? value.bits : value.bits == true_bits ? 1 : 0;
      ++trait.bearers;
    }
  }
}

}  // namespace

void add_measures(std::vector<model::Statistic>& statistics, const model::Measures& measures, const Program& program,
                  EvolutionEngine* engine) {
  if (measures.empty()) return;
  std::vector<SpeciesTally> tallies(program.species.size());
  for (std::size_t species = 0; species < tallies.size() && measures.contains(model::Measure::traits); ++species) {
    for (const int property : program.species[species].properties) {
      if (may_be_number(program.properties[property].type)) tallies[species].traits.push_back({property});
    }
  }
  for (i32 rank = 0; engine != nullptr && rank < program.instances; ++rank) add_world(engine->world(rank), tallies);

  for (std::size_t species = 0; species < tallies.size() && measures.contains(model::Measure::species); ++species) {
    model::add_statistic(statistics, "species_" + program.species[species].name, tallies[species].count);
    if (engine == nullptr) statistics.back().value = model::mean_of(0, 0);
  }
  for (std::size_t species = 0; species < tallies.size(); ++species) {
    for (const Trait& trait : tallies[species].traits) {
      model::add_statistic(
          statistics, fmt::format("mean_{}_{}", program.species[species].name, program.properties[trait.property].name),
          model::mean_of(trait.sum, trait.bearers));
    }
  }
}

}  // namespace biota::host::simulanka
