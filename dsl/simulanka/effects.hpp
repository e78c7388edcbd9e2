// Effect analysis finds what each block of a typed program reads and writes.
//
// If no individual can see what another does in a block, their order does not matter, and they can run it in parallel.
#pragma once

#include "dsl/simulanka/program.hpp"

namespace biota::dsl::simulanka {

void infer_effects(Program& program);

}  // namespace biota::dsl::simulanka
