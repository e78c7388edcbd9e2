#include "dsl/cell/two_input_gates.hpp"

#include <algorithm>

#include "dsl/cell/schedule.hpp"
#include "dsl/cell/two_input_search.hpp"

namespace biota::dsl::cell {
namespace {

/// An adder of three cells in a column can work from the differences between neighbours, each of which serves two
/// adders. It then takes four instructions, and not five. Along a row that would make one shift wait for another.
Signal with_shared_differences(Circuit& circuit, const Gate& gate) {
  const auto& [a, b, c] = gate.inputs;
  const Offset back{0, b.at.y - c.at.y};
  const bool is_in_column = b == c.moved(back) && a == b.moved(back);
  if (!is_in_column || (gate.table != tables::parity && gate.table != tables::majority))
    return circuit.gate(gate.table, a, b, c);
  const Signal difference = circuit.gate(tables::a ^ tables::b, b, c);
  const u8 table = apply_table(gate.table, tables::parity, tables::b ^ tables::c, tables::c);
  return circuit.gate(table, difference.moved(back), difference, c);
}

Circuit with_shared_differences(const Circuit& old) {
  Rewriting rewriting(old);
  for (int node = old.first_gate(); node < old.node_count(); ++node)
    rewriting.rename(node, with_shared_differences(rewriting.circuit(), rewriting.gate_of(node)));
  return rewriting.finish();
}

/// Gates that a kernel computes together, as a network. What it reads from another row or column is an input, so that
/// no other network for it shifts or keeps more words.
struct Window {
  std::vector<int> nodes;
  std::vector<Signal> inputs;
};

class Splitter {
 public:
  explicit Splitter(const Circuit& circuit) : old_(circuit), schedule_(schedule_rows(circuit, 0, false)) {
    for (const int node : gates_by_stage()) add_to_a_window(node);
  }

  Circuit run() const {
    // A step takes a few microseconds at most. A Life-like rule gains little after a few thousand.
    constexpr i64 most_steps = 10'000;
    constexpr i64 steps_for_each_pair = 100;
    const auto steps_for = [](const Window& window) {
      return steps_for_each_pair * std::ssize(window.nodes) * std::ssize(window.nodes);
    };
    i64 wanted = 0;
    for (const Window& window : windows_) wanted += steps_for(window);

    const std::vector<bool> is_output = outputs_of_windows();
    Rewriting rewriting(old_);
    for (const Window& window : windows_) {
      std::vector<int> outputs;
      std::ranges::copy_if(window.nodes, std::back_inserter(outputs), [&](int node) { return is_output[node]; });
      std::vector<Signal> inputs;
      for (const Signal input : window.inputs) inputs.push_back(rewriting.renamed(input));
      const auto steps = static_cast<int>(steps_for(window) * std::min(wanted, most_steps) / wanted);
      const std::vector<Signal> results = instantiate(
          rewriting.circuit(),
          search_two_input_gates(static_cast<int>(inputs.size()), network_of(window, outputs), steps), inputs);
      for (std::size_t i = 0; i < outputs.size(); ++i)
        rewriting.rename(outputs[i], results[i].moved({0, schedule_.lag[outputs[i]]}));
    }
    return without_unused_gates(rewriting.finish());
  }

 private:
  /// A gate in the row where it is computed, counted from the incoming row.
  Signal home_of(int node) const { return {node, {0, -schedule_.lag[node]}}; }
  bool is_at_home(Signal signal) const { return old_.is_gate(signal.node) && signal == home_of(signal.node); }

  std::array<Signal, 3> inputs_of(int node) const {
    std::array<Signal, 3> inputs = old_.gate_of(node).inputs;
    for (Signal& input : inputs) input = input.moved(home_of(node).at);
    return inputs;
  }

  /// A gate that reads another away from its home is in a later stage.
  std::vector<int> gates_by_stage() const {
    std::vector<int> stages(old_.node_count());
    std::vector<int> nodes;
    for (int node = old_.first_gate(); node < old_.node_count(); ++node) {
      if (schedule_.lag[node] == Schedule::unused) continue;
      nodes.push_back(node);
      for (const Signal input : inputs_of(node)) {
        if (old_.is_gate(input.node))
          stages[node] = std::max(stages[node], stages[input.node] + (is_at_home(input) ? 0 : 1));
      }
    }
    std::ranges::stable_sort(nodes, {}, [&](int node) { return stages[node]; });
    return nodes;
  }

  /// Nothing if it does not fit.
  std::optional<Window> with_gate(Window window, int node) const {
    for (const Signal input : inputs_of(node)) {
      const bool is_inside = std::ranges::count(window.nodes, input.node) > 0;
      if (is_inside && !is_at_home(input)) return std::nullopt;
      if (!is_inside && !input.is_constant() && std::ranges::count(window.inputs, input) == 0)
        window.inputs.push_back(input);
    }
    window.nodes.push_back(node);
    if (window.inputs.size() > max_window_inputs || window.nodes.size() > max_window_gates) return std::nullopt;
    return window;
  }

  void add_to_a_window(int node) {
    if (std::optional<Window> larger = windows_.empty() ? std::nullopt : with_gate(windows_.back(), node)) {
      windows_.back() = std::move(*larger);
    } else {
      windows_.push_back(with_gate({}, node).value());
    }
  }

  /// By node: whether it is read outside its window.
  std::vector<bool> outputs_of_windows() const {
    std::vector<bool> is_output(old_.node_count());
    for (const Signal output : old_.outputs) is_output[output.node] = true;
    for (const Window& window : windows_) {
      for (const Signal input : window.inputs) is_output[input.node] = true;
    }
    return is_output;
  }

  Network network_of(const Window& window, const std::vector<int>& outputs) const {
    std::vector<Signal> wires = window.inputs;
    const auto wire_of = [&](Signal signal) {
      return signal.is_constant() ? -1 : static_cast<int>(std::ranges::find(wires, signal) - wires.begin());
    };
    Network network;
    for (const int node : window.nodes) {
      const auto [a, b, c] = inputs_of(node);
      network.gates.push_back({old_.gate_of(node).table, wire_of(a), wire_of(b), wire_of(c)});
      wires.push_back(home_of(node));
    }
    for (const int node : outputs) network.outputs.push_back({wire_of(home_of(node))});
    return network;
  }

  const Circuit& old_;
  Schedule schedule_;
  std::vector<Window> windows_;
};

}  // namespace

Circuit with_two_input_gates(const Circuit& circuit) { return Splitter(with_shared_differences(circuit)).run(); }

}  // namespace biota::dsl::cell
