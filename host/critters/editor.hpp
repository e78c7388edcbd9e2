// Changes to a running critter world. Each takes and gives JSON, as Inspector::edit does.
#pragma once

#include "host/critters/critter_simulation.hpp"
#include "host/model/arguments.hpp"

namespace biota::host::critters {

/// The members `col` and `row`.
Place place_from(const model::Arguments& arguments);

/// Rocks, food or critters, at `positions` or on `count` empty hexes taken at random. All are placed, or none.
model::Json place_things(CritterSimulation& world, const model::Arguments& arguments);

/// Empties a hex.
void clear_hex(CritterSimulation& world, Place place);

/// Replaces the world with a random one of the same species.
void randomise(CritterSimulation& world, const model::Arguments& arguments);

struct Revision {
  Place place;
  i32 direction;
  /// From mem[0]. What lies past the critter's memsize is ignored.
  std::vector<i32> memory;
};

/// By id. Critters without a revision are removed.
void revise_critters(CritterSimulation& world, const std::map<u64, Revision>& revisions);

}  // namespace biota::host::critters
