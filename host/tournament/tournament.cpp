#include "host/tournament/tournament.hpp"

#include <set>

#include "host/critters/critter_language.hpp"
#include "host/critters/load_world.hpp"
#include "host/system/memory.hpp"
#include "host/system/stopwatch.hpp"

namespace biota::host::tournament {
namespace {

class MatchRunner final : public sweep::Runner {
 public:
  MatchRunner(const Tournament& tournament, device::Backend backend)
      : tournament_(tournament), backend_(std::move(backend)) {}

  std::vector<sweep::Result> run(std::span<const u64> indices, const std::atomic<bool>& stop,
                                 sweep::Effort& effort) override {
    sweep::Result result{indices[0]};
    try {
      const std::unique_ptr<critters::CritterSimulation> world = tournament_.open(result.index, backend_);
      const Event event = tournament_.match(result.index).event;
      const system::Stopwatch stopwatch;
      const std::optional<std::vector<i64>> scores = play(event, *world, tournament_.steps_of(event), stop);
      effort += {world->updates(), stopwatch.seconds(), scores && world->backend() == "cuda" ? 1U : 0U};
      if (!scores) return {};
      result.values = {{"step", std::to_string(world->step())}, {"hash", model::hash_text(world->hash())}};
      for (const i64 score : *scores) result.values.emplace_back("score", std::to_string(score));
    } catch (const system::OutOfMemory&) {
      throw;
    } catch (const Error& error) {
      result.error = sweep::brief(error);
    }
    return {result};
  }

 private:
  const Tournament& tournament_;
  device::Backend backend_;
};

}  // namespace

Tournament::Tournament(TournamentPlan plan) : plan_(std::move(plan)) {
  if (plan_.files.size() < 2 || plan_.files.size() > most_entrants)
    throw UsageError("a tournament takes from 2 to {} critter files", most_entrants);
  for (const Event event : {Event::survival, Event::food, Event::maze}) {
    critters::Laws& laws = laws_.emplace_back(usual_laws(event, critters::requested_dialect(plan_.request)));
    critters::apply_requested_constants(plan_.request, true, laws);
  }
  std::set<std::string> names;
  Report faults;
  for (const std::filesystem::path& file : plan_.files) {
    try {
      dsl::critter::CritterFile& entrant =
          entrants_.emplace_back(dsl::critter::read_critter(Source::read(file), laws_[0], plan_.request.warn));
      const std::string name = entrant.species;
      for (int number = 2; !names.insert(entrant.species).second; ++number)
        entrant.species = fmt::format("{} ({})", name, number);
    } catch (const SourceError& error) {
      faults += error.report();
    }
  }
  if (!faults.text.empty()) throw SourceError(faults);
}

std::string Tournament::identity() const {
  io::Hasher hasher;
  for (const dsl::critter::CritterFile& entrant : entrants_) hasher.add(to_text(entrant, {}));
  for (const Event event : plan_.events) {
    const critters::Laws& laws = laws_[static_cast<int>(event)];
    hasher.add(fmt::format("{} {} {} {} {} {}", static_cast<int>(event), steps_of(event), match(0).seed, plan_.seeds,
                           laws.dialect.number, laws.compatible));
    for (const auto& [name, value] : dsl::critter::settings_of(laws)) hasher.add(name + '=' + value);
  }
  return hasher.long_digest();
}

Match Tournament::match(u64 index) const {
  const u64 round = index / rotations();
  return {plan_.events[round / plan_.seeds],
          plan_.request.seed.value_or(model::Request::default_seed) + round % plan_.seeds, index % rotations()};
}

std::unique_ptr<critters::CritterSimulation> Tournament::open(u64 index, const device::Backend& backend) const {
  const Match chosen = match(index);
  return critters::start_world(arena_for(chosen, entrants_, laws_[static_cast<int>(chosen.event)]),
                               {.options = plan_.request.options}, backend);
}

std::unique_ptr<sweep::Runner> Tournament::runner(const device::Backend& backend) const {
  return std::make_unique<MatchRunner>(*this, backend);
}

}  // namespace biota::host::tournament
