// A graph as a circuit whose inputs may be coordinates and random decisions as well as stored planes.
// kernels/automata/words.hpp runs it.
#pragma once

#include "dsl/cell/circuit.hpp"
#include "dsl/cell/layout.hpp"
#include "dsl/cell/separate_draws.hpp"

namespace biota::dsl::cell {

struct WordCircuit {
  /// What a plane after the stored ones holds.
  struct Input {
    enum class Kind { column, row, test };
    Kind kind = Kind::test;
    /// The output of `by_column` or `by_row`, and the bit of it. For a test, its draw, and its place there.
    int source = 0;
    int part = 0;
  };

  /// Its outputs are the results, and then where each test is needed.
  Circuit circuit;
  int results = 0;
  std::vector<Input> inputs;
  Graph by_column;
  Graph by_row;
  std::vector<Draw> draws;

  int stored_planes() const { return circuit.plane_count() - static_cast<int>(inputs.size()); }
};

/// `results` says how each output is to be encoded. Nothing if the graph cannot become a circuit of a useful size.
std::optional<WordCircuit> slice_words(const Graph& graph, const std::vector<Range>& fields, const Layout& layout,
                                       std::vector<Encoding> results, int most_gates);

std::string to_string(const WordCircuit& sliced);

}  // namespace biota::dsl::cell
