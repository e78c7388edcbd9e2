// What a run has come to, besides the world itself.
#pragma once

#include "host/critters/ancestry.hpp"
#include "host/critters/founders.hpp"
#include "host/critters/lineages.hpp"

namespace biota::host::critters {

struct History {
  u64 step = 0;
  u64 next_id = 1;
  u64 births = 0;
  Ancestry ancestry;
  Founders founders;
  /// These two are kept from when they are first asked for. The actions are those taken before the present engine's.
  std::optional<ActionCounts> actions;
  std::optional<Lineages> lineages;

  /// Of a world at step 0, whose critters it gives their founders.
  static History starting_with(std::vector<Critter>& critters) {
    History history{.next_id = critters.size() + 1};
    for (Critter& critter : critters) critter.founder = history.founders.enrol(critter, 0);
    return history;
  }
};

}  // namespace biota::host::critters
