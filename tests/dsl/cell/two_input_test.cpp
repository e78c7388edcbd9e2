// Circuits for processors without three-input gates. Expected values come from the circuit that was rewritten.
#include <random>

#include "dsl/cell/two_input_gates.hpp"
#include "tests/support/cell_verifier.hpp"
#include "tests/support/circuit_probe.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using dsl::cell::Circuit;
using dsl::cell::Offset;
using dsl::cell::Signal;
namespace gate_tables = dsl::cell::tables;

/// Most inputs are recent gates in the cell's own place, and some gates add up a column.
Circuit random_circuit(std::mt19937& random, int gates) {
  const auto pick = [&](std::size_t count) { return static_cast<int>(random() % count); };
  Circuit circuit(1 + pick(3));
  std::vector<Signal> signals{Signal::constant(true)};
  for (int plane = 0; plane < circuit.plane_count(); ++plane) {
    for (int i = 0; i < 3; ++i) signals.push_back(Circuit::plane(plane, {pick(3) - 1, pick(3) - 1}));
  }
  const auto any_signal = [&] {
    Signal signal = signals[signals.size() - 1 - pick(std::min<std::size_t>(signals.size(), 9))];
    if (pick(8) == 0) signal = signal.moved({pick(3) - 1, pick(3) - 1});
    return pick(3) == 0 ? !signal : signal;
  };
  for (int i = 0; i < gates; ++i) {
    const std::array inputs{any_signal(), any_signal(), any_signal()};
    if (pick(10) > 0) {
      signals.push_back(circuit.gate(pick(256), inputs[0], inputs[1], inputs[2]));
      continue;
    }
    const int step = 1 + pick(2);
    for (const u8 table : {gate_tables::parity, gate_tables::majority})
      signals.push_back(circuit.gate(table, inputs[0].moved({0, -step}), inputs[0], inputs[0].moved({0, step})));
  }
  for (int plane = 0; plane < circuit.plane_count(); ++plane) circuit.outputs.push_back(any_signal());
  return circuit;
}

TEST(TwoInputGates, ComputeWhatRandomCircuitsDo) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 120; ++trial) {
    const Circuit circuit = random_circuit(random, trial % 20 == 0 ? 70 : trial % 20);
    const Circuit split = with_two_input_gates(circuit);
    verify(split);
    for (int node = split.first_gate(); node < split.node_count(); ++node)
      ASSERT_TRUE(split.gate_of(node).inputs[2].is_constant()) << trial;
    for (int sample = 0; sample < 30; ++sample) {
      std::map<std::pair<int, Offset>, bool> cells;
      const auto cell_at = [&](int plane, Offset at) {
        return cells.try_emplace({plane, at}, random() % 2 == 0).first->second;
      };
      CircuitProbe before(circuit, cell_at);
      CircuitProbe after(split, cell_at);
      for (int plane = 0; plane < circuit.plane_count(); ++plane)
        ASSERT_EQ(after.read(split.outputs[plane]), before.read(circuit.outputs[plane])) << trial;
    }
  }
}

TEST(TwoInputGates, AreAtMostFourForAGateAndFiveForAFullAdder) {
  const auto gates_for = [](std::initializer_list<u8> tables, Offset step) {
    Circuit circuit(2);
    const Signal cell = Circuit::plane(0, {});
    for (const u8 table : tables)
      circuit.outputs.push_back(circuit.gate(table, cell, cell.moved(step), cell.moved(step).moved(step)));
    return with_two_input_gates(circuit).gate_count();
  };
  for (int table = 0; table < 256; ++table) EXPECT_LE(gates_for({static_cast<u8>(table)}, {1, 0}), 4) << table;
  EXPECT_EQ(gates_for({gate_tables::choice}, {1, 0}), 3);
  EXPECT_EQ(gates_for({gate_tables::parity, gate_tables::majority}, {1, 0}), 5);
  EXPECT_EQ(gates_for({gate_tables::parity, gate_tables::majority}, {0, 1}), 4) << "two rows share one gate";
}

}  // namespace
}  // namespace biota::tests
