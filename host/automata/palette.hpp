// States to paint with: those that the rule mentions, and those that the cells are found in.
#pragma once

#include "host/automata/automaton.hpp"

namespace biota::host::automata {

struct Palette {
  struct State {
    /// One for each field.
    std::vector<Value> values;
    /// It may be empty.
    std::string name;
  };

  /// The default comes first.
  std::vector<State> states;
  /// The one that a brush starts with. Where there is a choice, cells of the model are in that state, so the rule is
  /// known to cope with it.
  std::size_t usual = 0;
};

/// If the cells are in more states than a palette holds, it has a scale of them, from the default to the farthest.
Palette palette_of(Automaton& automaton, const Legend& legend);

}  // namespace biota::host::automata
