// Finds what each block of a typed program reads and writes, and so whether its order can matter.
#pragma once

#include "dsl/simulanka/program.hpp"

namespace biota::dsl::simulanka {

void infer_effects(Program& program);

}  // namespace biota::dsl::simulanka
