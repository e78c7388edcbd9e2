// A critter world as a Simulation, whichever engine runs it.
#pragma once

#include "host/critters/checkpoint.hpp"

namespace biota::host::critters {

/// How a world is shown and exported. It is not saved.
struct Presentation {
  k::Colouring colouring = k::Colouring::species;
  /// Of the genome that `--dump FILE.critter` writes.
  u64 rank = 1;
};

std::unique_ptr<model::Simulation> make_simulation(Setting setting, History history, std::unique_ptr<Engine> engine,
                                                   Presentation presentation);

}  // namespace biota::host::critters
