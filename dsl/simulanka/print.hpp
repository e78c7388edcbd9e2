// Printing writes instructions as kernel source, for one individual or for the lanes of a SIMD group.
// No name or string of the user's enters the code.
#pragma once

#include "dsl/common/code_writer.hpp"
#include "dsl/simulanka/ir.hpp"

namespace biota::dsl::simulanka {

/// Over one lane, it must have been if-converted and have a vector form. Labels are numbered from `first_label`.
void print(const ir::Function& function, int lanes, int first_label, CodeWriter& out);

}  // namespace biota::dsl::simulanka
