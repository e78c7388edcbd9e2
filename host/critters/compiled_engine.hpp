// A critter world as bytecode and kernels on a device.
#pragma once

#include "dsl/critter/emit.hpp"
#include "host/critters/engine.hpp"
#include "host/device/backend.hpp"

namespace biota::host::critters {

/// By TurnMethod.
inline const std::vector<std::string> turn_method_names{"in-order", "helped", "parallel"};

/// The method changes the speed and nothing else. Without one, it is chosen as the world runs.
std::unique_ptr<TurnEngine> make_compiled_engine(const World& world, const device::Backend& backend,
                                                 std::optional<dsl::critter::TurnMethod> turns);

}  // namespace biota::host::critters
