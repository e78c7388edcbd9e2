// A scheduled circuit as kernel source.
#pragma once

#include "dsl/cell/schedule.hpp"
#include "dsl/common/code_writer.hpp"

namespace biota::dsl::cell {

/// Writes the members `Carried` and `advance` of a plane rule: see kernels/automata/planes.hpp. For one that is
/// `by_phase`, see planes_cpu.hpp.
void emit_pipeline(CodeWriter& out, const Pipeline& pipeline, int phases, bool by_phase, bool bounded);

}  // namespace biota::dsl::cell
