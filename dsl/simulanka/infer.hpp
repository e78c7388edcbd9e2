// Type inference finds the one kind of value, if there is just one, that each local and property ever holds.
//
// The language is dynamically typed. A value whose kind is known needs no tag, and its operations no tests.
#pragma once

#include "dsl/simulanka/program.hpp"

namespace biota::dsl::simulanka {

/// Each local and each property gets one type for the whole run, and so do the items of all lists together.
void infer_types(Program& program);

/// Whether indexing a value of this type may look an individual up.
bool may_be_grid(const Program& program, Type type);

}  // namespace biota::dsl::simulanka
