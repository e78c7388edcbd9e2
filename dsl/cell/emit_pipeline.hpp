// A scheduled circuit as kernel source.
#pragma once

#include "dsl/cell/schedule.hpp"
#include "dsl/common/code_writer.hpp"

namespace biota::dsl::cell {

/// Writes the members `Carried` and `advance` of a plane rule: see kernels/automata/planes.hpp.
void emit_pipeline(CodeWriter& out, const Pipeline& pipeline, int phases, bool bounded);

}  // namespace biota::dsl::cell
