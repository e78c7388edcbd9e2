// Lowering turns a checked program into the cell IR. It inlines calls, unrolls `iterate`, and turns branches into
// selects.
//
// The cell compiler runs many cells at once, in lanes that cannot branch apart, so it needs a rule without control
// flow.
#pragma once

#include "dsl/cell/graph.hpp"
#include "dsl/hipster/program.hpp"

namespace biota::dsl::hipster {

cell::Automaton lower(const Program& program);

}  // namespace biota::dsl::hipster
