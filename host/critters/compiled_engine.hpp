// A critter world as bytecode and kernels on a device.
#pragma once

#include "host/critters/engine.hpp"
#include "host/device/backend.hpp"

namespace biota::host::critters {

/// How a step's turns are taken. It changes the speed and nothing else.
enum class Turns { automatic, in_order, parallel };

std::unique_ptr<TurnEngine> make_compiled_engine(const World& world, const device::Backend& backend, Turns turns);

}  // namespace biota::host::critters
