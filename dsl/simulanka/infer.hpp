// Infers the types of a resolved program.
#pragma once

#include "dsl/simulanka/program.hpp"

namespace biota::dsl::simulanka {

/// Each local and each property gets one type for the whole run, and so do the items of all lists together.
void infer_types(Program& program);

/// Whether indexing a value of this type may look an individual up.
bool may_be_grid(const Program& program, Type type);

}  // namespace biota::dsl::simulanka
