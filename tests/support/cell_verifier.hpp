// What must be true of each form of the cell compiler, whichever pass made it. Each check reports to GoogleTest.
#pragma once

#include "dsl/cell/plan.hpp"
#include "dsl/cell/schedule.hpp"

namespace biota::tests {

/// `fields` are the types of all that it may read.
void verify(const dsl::cell::Graph& graph, const std::vector<dsl::cell::Type>& fields);
void verify(const dsl::cell::Layout& layout, const std::vector<dsl::cell::Range>& fields);
void verify(const dsl::cell::Circuit& circuit);
void verify(const dsl::cell::Schedule& schedule, const dsl::cell::Circuit& circuit);
/// With its graph, its layout, and any circuit.
void verify(const dsl::cell::Plan& plan, const dsl::cell::Shape& shape);

/// Runs every pass and every strategy for each kind of target, and verifies what each gives.
void verify_every_pass(const dsl::cell::Automaton& automaton, const std::vector<dsl::cell::Range>& initial);

}  // namespace biota::tests
