#include "dsl/cell/emit_lanes.hpp"

#include "base/text.hpp"
#include "dsl/common/code_writer.hpp"

namespace biota::dsl::cell {
namespace {

class LaneEmitter {
 public:
  LaneEmitter(CodeWriter& out, const Circuit& circuit) : out_(out), circuit_(circuit) {}

  /// Emits what the signal needs, ignoring its inversion, and gives its name.
  std::string word(Signal signal) {
    if (signal.is_constant()) return "Word{}";
    if (const auto known = names_.find(signal.plain()); known != names_.end()) return known->second;
    std::string value = fmt::format("cells.read({}, {}, {})", signal.node - 1, signal.at.x, signal.at.y);
    if (circuit_.is_gate(signal.node)) {
      const Gate& gate = circuit_.gate_of(signal.node);
      std::vector<std::string> inputs;
      for (const Signal& input : gate.inputs)
        inputs.push_back(input.is_constant() && !inputs.empty() ? inputs[0] : word(input.moved(signal.at)));
      value = fmt::format("gate<{:#04x}>({})", gate.table, list_words(inputs));
    }
    std::string name = fmt::format("w{}", names_.size());
    out_.line("Word {} = {};", name, value);
    return names_[signal.plain()] = name;
  }

 private:
  CodeWriter& out_;
  const Circuit& circuit_;
  std::map<Signal, std::string> names_;
};

}  // namespace

int lane_rows(const Shape& shape, const Plan& plan) {
  // Rows that are taken together share their gates, but the code is repeated for each, and must fit the cache.
  constexpr int few_gates = 50;
  return static_cast<int>(std::min<i64>(shape.y.size, plan.strategy->circuit()->gate_count() < few_gates ? 8 : 2));
}

std::string emit_lane_kernels(const Shape& shape, const Plan& plan) {
  const Circuit& circuit = *plan.strategy->circuit();
  CodeWriter out;
  out.line("#define BIOTA_VECTOR_BITS {}", plan.target.vector_bits);
  out.include(plan.target.is_cuda() ? "automata/planes_cuda.hpp" : "automata/simd_word.hpp");
  out.include("automata/lanes.hpp");
  out.blank();
  out.line("namespace biota::kernels {{");
  out.blank();
  out.open("struct Rule");
  out.line("static constexpr bool cyclic_x = {}, cyclic_y = {};", shape.x.cyclic, shape.y.cyclic);
  out.line("static constexpr i32 planes = {}, rows = {};", circuit.plane_count(), lane_rows(shape, plan));
  out.open("static BIOTA_INLINE void advance(const LaneCells<Word, planes>& cells)");
  LaneEmitter emitter(out, circuit);
  for (int row = 0; row < lane_rows(shape, plan); ++row) {
    for (int plane = 0; plane < circuit.plane_count(); ++plane) {
      const Signal output = circuit.outputs[plane].moved({0, row});
      out.line("cells.write({}, {}, {}{});", plane, row, output.inverted ? "~" : "", emitter.word(output));
    }
  }
  out.close();
  out.close(";");
  out.blank();
  for (const auto& kernel : {entry::advance_lanes, entry::wrap_lanes})
    out.line("{}", kernel.definition(lane_block_threads, fmt::format("{}<Word, Rule>", kernel.name)));
  out.blank();
  out.line("}}  // namespace biota::kernels");
  return out.text();
}

}  // namespace biota::dsl::cell
