// An automaton on a grid of fixed size, with any fields, as Hipster describes one.
#pragma once

#include "host/automata/automaton.hpp"
#include "host/automata/dense_store.hpp"
#include "host/automata/first_cells.hpp"

namespace biota::host::automata {

struct GridProgram {
  std::function<void(io::CheckpointWriter&)> save;
  /// Gives an engine that starts from those cells.
  std::function<DenseEngine(FirstCells)> make_engine;
  /// Of its measures.
  std::vector<std::string> statistic_names;
};

/// Its checkpoints hold the program, the seed, the step and the cells, in that order.
std::unique_ptr<Automaton> make_grid_automaton(Origin origin, GridProgram program, FirstCells cells);

/// From such a checkpoint, into a grid that may hold only a band.
/// A field of the grid that was not `saved` keeps its default, and one that was must have the same type.
Grid read_cells(io::CheckpointReader& checkpoint, const Shape& saved, Grid grid);

std::vector<model::Statistic> statistics_of(Meter& meter, const std::vector<std::string>& names, u64 step);

u64 hash_of(Rows& rows);
/// The sums of the fields, which are not floats.
std::vector<model::Statistic> sums_of(Rows& rows);

}  // namespace biota::host::automata
