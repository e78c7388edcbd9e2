#include "dsl/cell/emit_lanes.hpp"

#include "dsl/cell/emit_gates.hpp"

namespace biota::dsl::cell {

int lane_rows(const Shape& shape, const Plan& plan) {
  // Rows that are taken together share their gates, but the code is repeated for each, and must fit the cache.
  constexpr int few_gates = 50;
  return static_cast<int>(std::min<i64>(shape.y.size, plan.strategy->circuit()->gate_count() < few_gates ? 8 : 2));
}

std::string emit_lane_kernels(const Shape& shape, const Plan& plan) {
  const Circuit& circuit = *plan.strategy->circuit();
  CodeWriter out;
  out.line("#define BIOTA_VECTOR_BITS {}", plan.target.vector_bits);
  out.include("automata/word.hpp");
  out.include("automata/lanes.hpp");
  out.blank();
  out.line("namespace biota::kernels {{");
  out.blank();
  out.open("struct Rule");
  out.line("static constexpr bool cyclic_x = {}, cyclic_y = {};", shape.x.cyclic, shape.y.cyclic);
  out.line("static constexpr i32 planes = {}, rows = {};", circuit.plane_count(), lane_rows(shape, plan));
  out.open("static BIOTA_INLINE void advance(const LaneCells<Word, planes>& cells)");
  GateEmitter emitter(out, circuit, GateEmitter::stored);
  for (int row = 0; row < lane_rows(shape, plan); ++row) {
    for (int plane = 0; plane < circuit.plane_count(); ++plane) {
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

}  // namespace biota::dsl::cell
