// Looking into a critter world, and steering its critters.
#pragma once

#include "host/critters/critter_simulation.hpp"
#include "host/model/inspector.hpp"

namespace biota::host::critters {

std::unique_ptr<model::Inspector> make_inspector(CritterSimulation& world);

}  // namespace biota::host::critters
