// Checked program to cell IR: calls inlined, `iterate` unrolled, branches turned into selects.
#pragma once

#include "dsl/cell/graph.hpp"
#include "dsl/hipster/program.hpp"

namespace biota::dsl::hipster {

cell::Automaton lower(const Program& program);

}  // namespace biota::dsl::hipster
