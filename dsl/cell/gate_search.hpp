// Finds small networks of three-input gates for functions of up to six inputs.
#pragma once

#include <vector>

#include "dsl/cell/circuit.hpp"

namespace biota::dsl::cell {

/// A function by the rows of its truth table that must be 1 and that must be 0. The other rows are free.
struct PartialFunction {
  u64 on = 0;
  u64 off = 0;

  friend auto operator<=>(const PartialFunction&, const PartialFunction&) = default;
};

/// Wires are numbered: the inputs, then the gates. Wire -1 is the constant 0.
struct Network {
  struct Gate {
    u8 table = 0;
    int a = -1;
    int b = -1;
    int c = -1;

    friend auto operator<=>(const Gate&, const Gate&) = default;
  };
  struct Output {
    int wire = -1;
    bool inverted = false;

    friend auto operator<=>(const Output&, const Output&) = default;
  };

  std::vector<Gate> gates;
  std::vector<Output> outputs;

  friend auto operator<=>(const Network&, const Network&) = default;
};

constexpr int max_search_inputs = 6;

/// Input i is bit i of the row number. The search is exhaustive for up to three gates on five inputs, and splits
/// on an input beyond that. `effort` is spent as it goes, and once it runs out the first network found is taken.
Network search_gates(int inputs, const std::vector<PartialFunction>& functions, i64& effort);

/// Adds its gates, with `wires` as its inputs, and gives its outputs.
std::vector<Signal> instantiate(Circuit& circuit, const Network& network, std::vector<Signal> wires);

}  // namespace biota::dsl::cell
