#include "dsl/cell/circuit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

namespace biota::dsl::cell {
namespace {

constexpr std::array<u8, 3> variables{tables::a, tables::b, tables::c};

/// `signal` as a table over `inputs`.
u8 table_over(const std::vector<Signal>& inputs, Signal signal) {
  const auto found = std::find(inputs.begin(), inputs.end(), signal.plain());
  const u8 plain = found == inputs.end() ? 0 : variables[found - inputs.begin()];
  return signal.inverted ? ~plain : plain;
}

u8 table_over(const std::vector<Signal>& inputs, const Gate& gate) {
  const auto& [a, b, c] = gate.inputs;
  return apply_table(gate.table, table_over(inputs, a), table_over(inputs, b), table_over(inputs, c));
}

bool depends_on(u8 table, std::size_t variable) {
  return (table & variables[variable]) >> (4 >> variable) != (table & ~variables[variable]);
}

std::vector<int> count_users(const Circuit& circuit) {
  std::vector<int> users(circuit.node_count());
  for (const Signal& output : circuit.outputs) ++users[output.node];
  for (int node = circuit.node_count() - 1; circuit.is_gate(node); --node) {
    if (users[node] == 0) continue;
    for (const Signal& input : circuit.gate_of(node).inputs) ++users[input.node];
  }
  return users;
}

/// `outer` with the gate behind its input `inner` folded in, if that leaves three inputs or fewer.
std::optional<Gate> merged(const Circuit& circuit, const Gate& outer, std::size_t inner) {
  const Signal link = outer.inputs[inner];
  Gate expanded = circuit.gate_of(link.node);
  for (Signal& input : expanded.inputs) input = input.moved(link.at);
  std::vector<Signal> all(expanded.inputs.begin(), expanded.inputs.end());
  all.push_back(outer.inputs[(inner + 1) % 3]);
  all.push_back(outer.inputs[(inner + 2) % 3]);
  const std::vector<Signal> inputs = distinct_inputs(all);
  if (inputs.size() > 3) return std::nullopt;

  std::array<u8, 3> operands{};
  for (std::size_t i = 0; i < 3; ++i) operands[i] = table_over(inputs, outer.inputs[i]);
  operands[inner] = table_over(inputs, expanded) ^ (link.inverted ? 0xFF : 0);
  Gate result{static_cast<u8>(apply_table(outer.table, operands[0], operands[1], operands[2])), {}};
  std::copy(inputs.begin(), inputs.end(), result.inputs.begin());
  return result;
}

Circuit rebuild(const Circuit& old, bool merges = true) {
  const std::vector<int> users = count_users(old);
  Rewriting rewriting(old);
  Circuit& circuit = rewriting.circuit();
  for (int node = old.first_gate(); node < old.node_count(); ++node) {
    if (users[node] == 0) continue;
    Gate gate = rewriting.gate_of(node);
    for (std::size_t i = 0; merges && i < 3; ++i) {
      if (users[old.gate_of(node).inputs[i].node] != 1 || !circuit.is_gate(gate.inputs[i].node)) continue;
      if (const std::optional<Gate> smaller = merged(circuit, gate, i)) {
        gate = *smaller;
        break;
      }
    }
    rewriting.rename(node, circuit.gate(gate.table, gate.inputs[0], gate.inputs[1], gate.inputs[2]));
  }
  return rewriting.finish();
}

std::string signal_name(const Circuit& circuit, Signal signal) {
  if (signal.is_constant()) return signal.inverted ? "1" : "0";
  const bool gate = circuit.is_gate(signal.node);
  return fmt::format("{}{}{}[{}, {}]", signal.inverted ? "!" : "", gate ? "gate" : "plane",
                     signal.node - (gate ? circuit.first_gate() : 1), signal.at.x, signal.at.y);
}

}  // namespace

std::vector<Signal> distinct_inputs(std::span<const Signal> signals) {
  std::vector<Signal> inputs;
  for (const Signal& signal : signals) {
    if (!signal.is_constant()) inputs.push_back(signal.plain());
  }
  std::sort(inputs.begin(), inputs.end());
  inputs.erase(std::unique(inputs.begin(), inputs.end()), inputs.end());
  return inputs;
}

u64 apply_table(u8 table, u64 a, u64 b, u64 c) {
  u64 result = 0;
  for (unsigned row = 0; row < 8; ++row) {
    if ((table >> row & 1U) == 0) continue;
    result |= ((row & 4U) != 0 ? a : ~a) & ((row & 2U) != 0 ? b : ~b) & ((row & 1U) != 0 ? c : ~c);
  }
  return result;
}

Signal Circuit::gate(u8 table, Signal a, Signal b, Signal c) {
  const Gate given{table, {a, b, c}};
  std::vector<Signal> inputs = distinct_inputs(given.inputs);
  const u8 over_all = table_over(inputs, given);
  for (std::size_t i = inputs.size(); i-- > 0;) {
    if (!depends_on(over_all, i)) inputs.erase(inputs.begin() + static_cast<std::ptrdiff_t>(i));
  }
  const u8 plain = table_over(inputs, given);
  const bool inverted = (plain & 1U) != 0;
  if (inputs.empty()) return Signal::constant(inverted);
  if (inputs.size() == 1) return inverted ? !inputs[0] : inputs[0];

  // A shift along x costs instructions, so it is taken out only when every input has the same one.
  Offset origin = inputs[0].at;
  for (const Signal& input : inputs) {
    origin = {input.at.x == origin.x ? origin.x : 0, std::max(origin.y, input.at.y)};
  }
  Gate normal{static_cast<u8>(inverted ? ~plain : plain), {}};
  for (std::size_t i = 0; i < inputs.size(); ++i) normal.inputs[i] = inputs[i].moved({-origin.x, -origin.y});
  const auto [entry, added] = known_.emplace(normal, node_count());
  if (added) gates_.push_back(normal);
  return {entry->second, origin, inverted};
}

Rewriting::Rewriting(const Circuit& old) : old_(old), circuit_(old.plane_count()), renamed_(old.node_count()) {
  for (int node = 0; node < old.first_gate(); ++node) renamed_[node] = {node};
}

Signal Rewriting::renamed(Signal old) const {
  const Signal found = renamed_[old.node].moved(old.at);
  return old.inverted ? !found : found;
}

Gate Rewriting::gate_of(int old_node) const {
  Gate gate = old_.gate_of(old_node);
  for (Signal& input : gate.inputs) input = renamed(input);
  return gate;
}

Circuit Rewriting::finish() {
  for (const Signal output : old_.outputs) circuit_.outputs.push_back(renamed(output));
  return std::move(circuit_);
}

Circuit without_unused_gates(const Circuit& circuit) { return rebuild(circuit, false); }

Circuit compact(const Circuit& circuit) {
  // Merging leaves the inner gate behind unused, so a pass's gain shows in the count only after the next pass.
  Circuit best = rebuild(rebuild(circuit));
  while (true) {
    Circuit next = rebuild(best);
    if (next.gate_count() >= best.gate_count()) return next;
    best = std::move(next);
  }
}

std::string to_string(const Circuit& circuit) {
  std::string text;
  for (int node = circuit.first_gate(); node < circuit.node_count(); ++node) {
    text += fmt::format("gate{} = {:#04x}", node - circuit.first_gate(), circuit.gate_of(node).table);
    for (const Signal& input : circuit.gate_of(node).inputs) {
      if (!input.is_constant()) text += " " + signal_name(circuit, input);
    }
    text += '\n';
  }
  text += "result";
  for (const Signal& output : circuit.outputs) text += " " + signal_name(circuit, output);
  return text + '\n';
}

}  // namespace biota::dsl::cell
