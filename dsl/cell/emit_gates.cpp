#include "dsl/cell/emit_gates.hpp"

#include "base/text.hpp"

namespace biota::dsl::cell {

std::string GateEmitter::name_of(Signal signal) {
  if (signal.is_constant()) return "Word{}";
  if (const auto known = names_.find(signal); known != names_.end()) return known->second;
  std::string value;
  if (circuit_.is_gate(signal.node)) {
    const Gate& gate = circuit_.gate_of(signal.node);
    std::vector<std::string> inputs;
    for (const Signal& input : gate.inputs)
      inputs.push_back(input.is_constant() && !inputs.empty() ? inputs[0] : name_of(input.moved(signal.at)));
    value = fmt::format("gate<{:#04x}>({})", gate.table, list_words(inputs));
  } else {
    value = read_(signal.node - 1, signal.at);
  }
  std::string name = fmt::format("w{}", names_.size());
  out_.line("Word {} = {};", name, value);
  return names_[signal] = name;
}

}  // namespace biota::dsl::cell
