#include "dsl/cell/emit_lanes.hpp"

#include "dsl/cell/emit_gates.hpp"

namespace biota::dsl::cell {
namespace {

/// It widens the reach to all that the gates read. An adder may put in a cell beyond the rule's, and take it off again.
std::string emit_lane_kernels(const Shape& shape, LanePlan& plan, const Target& target) {
  const Circuit& circuit = plan.gates.circuit;
  const int planes = plan.gates.stored_planes();
  CodeWriter out;
  out.line("#define BIOTA_VECTOR_BITS {}", target.vector_bits);
  out.include("automata/word.hpp");
  out.include("automata/lanes.hpp");
  out.blank();
  out.line("namespace biota::kernels {{");
  out.blank();
  out.open("struct Rule");
  out.line("static constexpr bool cyclic_x = {}, cyclic_y = {};", shape.x.cyclic, shape.y.cyclic);
  out.line("static constexpr i32 planes = {}, rows = {};", planes, plan.rows);
  out.open("static BIOTA_INLINE void advance(const LaneCells<Word, planes>& cells)");
  GateEmitter emitter(out, circuit, [&](int plane, Offset at) {
    if (plane >= planes) return fmt::format("cells.input({})", plane - planes);
    plan.reach = farthest(plan.reach, {std::abs(at.x), std::max(-at.y, at.y - plan.rows + 1)});
    return GateEmitter::stored(plane, at);
  });
  for (int row = 0; row < plan.rows; ++row) {
    for (int plane = 0; plane < planes; ++plane) {
      const Signal output = circuit.outputs[plane].moved({0, row});
      out.line("cells.write({}, {}, {});", plane, row, emitter.word(output));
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

}  // namespace

std::optional<LanePlan> plan_lanes(const Automaton& automaton, const std::vector<Range>& initial,
                                   const Target& target) {
  // Rows that are taken together share their gates, but the code is repeated for each, and must fit the cache.
  constexpr int few_gates = 50;
  const Plan plan = make_plan(automaton, initial, target);
  const WordCircuit* with_inputs = plan.strategy->word_circuit();
  if (with_inputs == nullptr && plan.strategy->circuit() == nullptr) return std::nullopt;
  LanePlan lanes{with_inputs != nullptr ? *with_inputs : WordCircuit{*plan.strategy->circuit()}, plan.layout,
                 plan.reach};
  lanes.layout.phases = 1;
  lanes.rows =
      static_cast<int>(std::min<i64>(automaton.shape.y.size, lanes.gates.circuit.gate_count() < few_gates ? 8 : 2));
  lanes.source = emit_lane_kernels(automaton.shape, lanes, target);
  return lanes;
}

}  // namespace biota::dsl::cell
