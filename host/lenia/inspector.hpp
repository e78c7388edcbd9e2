// What a watcher of a Lenia world can do besides: list the catalogue, and stamp its creatures.
#pragma once

#include "host/automata/automaton.hpp"
#include "host/lenia/catalogue.hpp"

namespace biota::host::lenia {

/// `creature` is the one whose rule the world has.
automata::InspectorWrapper with_catalogue(std::shared_ptr<const Catalogue> catalogue, std::size_t creature);

}  // namespace biota::host::lenia
