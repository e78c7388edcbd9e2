// A compiled engine that a tuner can move to another device, or to another way of sharing out its work.
#pragma once

#include "host/simulanka/engine.hpp"
#include "host/tuning/tunable.hpp"

namespace biota::host::simulanka {

/// `kernel` is as in tuning::Job, and `sample` as for `make_compiled_engine`. The program must outlive the engine.
std::unique_ptr<EvolutionEngine> make_tuned_engine(const Program& program, std::string kernel,
                                                   const device::Backend& backend, Threading threading,
                                                   const World& sample);

}  // namespace biota::host::simulanka
