// The contests of a tournament: the world that each starts from, and how it is scored.
#pragma once

#include <atomic>

#include "host/critters/critter_simulation.hpp"

namespace biota::host::tournament {

enum class Event { survival, food, maze };
inline const std::vector<std::string> event_names{"survival", "food", "maze"};

struct Match {
  Event event = Event::survival;
  u64 seed = 0;
  /// Entrant i starts from place i + rotation, going round.
  u64 rotation = 0;
};

/// As many as there are entrants, and at least three.
u64 starting_places(u64 entrants);

u64 usual_steps(Event event);

/// The defaults, but that nothing mutates, and food falls where the event is about living on it.
critters::Laws usual_laws(Event event, critters::Laws laws);

/// The same for every rotation, but for who stands where. Entrant i is species i.
critters::World arena_for(const Match& match, const std::vector<dsl::critter::CritterFile>& entrants,
                          critters::Laws laws);

/// Each entrant's score, or nothing if it was stopped. Only in the maze is a lower one better.
std::optional<std::vector<i64>> play(Event event, critters::CritterSimulation& world, u64 steps,
                                     const std::atomic<bool>& stop);

}  // namespace biota::host::tournament
