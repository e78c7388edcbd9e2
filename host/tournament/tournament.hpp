// Critter files in contest, over several events and seeds.
#pragma once

#include "host/model/language.hpp"
#include "host/sweep/campaign.hpp"
#include "host/tournament/events.hpp"

namespace biota::host::tournament {

struct TournamentPlan {
  std::vector<std::filesystem::path> files;
  /// The dialect, the constants and the first seed.
  model::Request request;
  std::vector<Event> events{Event::survival, Event::food, Event::maze};
  u64 seeds = 20;
  std::optional<u64> steps;
};

/// A run is a match. Its result has `step`, `hash`, and then a score for each entrant.
class Tournament final : public sweep::Campaign {
 public:
  static constexpr std::size_t most_entrants = 200;

  explicit Tournament(TournamentPlan plan);

  u64 size() const override { return plan_.events.size() * plan_.seeds * rotations(); }
  std::string identity() const override;
  std::shared_ptr<model::Simulation> open_sample(const device::Backend& backend) const override {
    return open(0, backend);
  }
  std::unique_ptr<sweep::Runner> runner(const device::Backend& backend) const override;

  const TournamentPlan& plan() const { return plan_; }
  /// Their species are all different.
  const std::vector<dsl::critter::CritterFile>& entrants() const { return entrants_; }
  u64 rotations() const { return starting_places(entrants_.size()); }

  Match match(u64 index) const;
  u64 steps_of(Event event) const { return plan_.steps.value_or(usual_steps(event)); }
  /// At its first step.
  std::unique_ptr<critters::CritterSimulation> open(u64 index, const device::Backend& backend) const;

 private:
  TournamentPlan plan_;
  std::vector<critters::Laws> laws_;
  std::vector<dsl::critter::CritterFile> entrants_;
};

}  // namespace biota::host::tournament
