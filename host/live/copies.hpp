// Copies of a running model of any kind, by way of a checkpoint in memory where it has nothing quicker.
#pragma once

#include "host/model/language.hpp"

namespace biota::host::live {

/// `request` has the sinks, the condition and the lasting options that the model runs with.
model::Snapshot snapshot_of(model::Simulation& simulation, const model::Request& request,
                            const device::Backend& backend, const model::Allocator& allocate);

/// It goes on from the simulation's state under the request's settings and program.
std::unique_ptr<model::Simulation> resumed_copy(model::Simulation& simulation, const model::Request& request,
                                                const device::Backend& backend);

}  // namespace biota::host::live
