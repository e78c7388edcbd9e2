// Looking into an automaton, and painting on it.
#pragma once

#include "host/automata/automaton.hpp"
#include "host/model/inspector.hpp"

namespace biota::host::automata {

std::unique_ptr<model::Inspector> make_inspector(Automaton& automaton);

}  // namespace biota::host::automata
