// A critter world as bytecode and kernels on a device.
#pragma once

#include "host/critters/engine.hpp"
#include "host/critters/turn_choice.hpp"
#include "host/device/backend.hpp"

namespace biota::host::critters {

/// Without a method, one is chosen as the world runs.
std::unique_ptr<TurnEngine> make_compiled_engine(const World& world, const device::Backend& backend,
                                                 std::optional<TurnMethod> turns);

}  // namespace biota::host::critters
