// Works out signals straight from the definition of a circuit.
#pragma once

#include <functional>

#include "dsl/cell/circuit.hpp"

namespace biota::tests {

class CircuitProbe {
 public:
  using Planes = std::function<bool(int plane, dsl::cell::Offset)>;

  CircuitProbe(const dsl::cell::Circuit& circuit, Planes planes) : circuit_(circuit), planes_(std::move(planes)) {}

  bool read(dsl::cell::Signal signal) {
    const std::array key{signal.node, signal.at.x, signal.at.y};
    if (!known_.contains(key)) known_[key] = compute(signal);
    return known_[key] != signal.inverted;
  }

 private:
  bool compute(dsl::cell::Signal signal) {
    if (!circuit_.is_gate(signal.node)) return !signal.is_constant() && planes_(signal.node - 1, signal.at);
    const dsl::cell::Gate& gate = circuit_.gate_of(signal.node);
    int row = 0;
    for (const dsl::cell::Signal input : gate.inputs) row = 2 * row + (read(input.moved(signal.at)) ? 1 : 0);
    return (gate.table >> row & 1) != 0;
  }

  const dsl::cell::Circuit& circuit_;
  Planes planes_;
  std::map<std::array<int, 3>, bool> known_;
};

}  // namespace biota::tests
