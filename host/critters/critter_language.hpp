// Critters as a Language of the engine.
#pragma once

#include "host/critters/critter_simulation.hpp"
#include "host/model/language.hpp"

namespace biota::host::critters {

const model::Language& critter_language();

/// A world that was not read from a file.
std::unique_ptr<CritterSimulation> start_world(World world, const model::Request& request,
                                               const device::Backend& backend);

}  // namespace biota::host::critters
