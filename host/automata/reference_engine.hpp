// The reference back end for Hipster: the interpreter, run on one cell after another.
#pragma once

#include "dsl/hipster/program.hpp"
#include "host/automata/engine.hpp"
#include "host/automata/grid.hpp"

namespace biota::host::automata {

std::unique_ptr<Engine> make_reference_engine(std::shared_ptr<const dsl::hipster::Program> program, Grid grid,
                                              u64 seed);

}  // namespace biota::host::automata
