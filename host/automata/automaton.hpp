// A cellular automaton as a Simulation, whatever language described it and whichever engine runs it.
#pragma once

#include "host/automata/engine.hpp"
#include "host/automata/grid.hpp"

namespace biota::host::automata {

/// Where an automaton came from.
struct Origin {
  std::string kind;
  u64 seed = 0;
  u64 step = 0;
  /// Writes the program to a checkpoint.
  std::function<void(io::CheckpointWriter&)> save_program;
};

/// Its checkpoints hold the program, the seed, the step and the cells, in that order.
std::unique_ptr<model::Simulation> make_automaton(Origin origin, std::unique_ptr<Engine> engine);

Grid read_cells(io::CheckpointReader& checkpoint, const Shape& shape);

}  // namespace biota::host::automata
