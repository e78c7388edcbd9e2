// The reference back end for critters: one turn after another, on syntax trees.
#pragma once

#include "host/critters/engine.hpp"

namespace biota::host::critters {

std::unique_ptr<TurnEngine> make_reference_engine(World world);

}  // namespace biota::host::critters
