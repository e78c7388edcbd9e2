#include "dsl/cell/array_strategy.hpp"

#include "base/text.hpp"
#include "dsl/cell/emit_graph.hpp"
#include "dsl/cell/tiling.hpp"

namespace biota::dsl::cell {

std::string ArrayStrategy::description(const Plan& plan) const {
  return fmt::format("arrays, {} a cell", count_of(plan.layout.cell_bits / 8, "byte"));
}

void ArrayStrategy::tile(const Shape& shape, TilingHints hints, Plan& plan) const { tile_arrays(shape, hints, plan); }

void ArrayStrategy::emit_rule(CodeWriter& out, const Shape& /*shape*/, const Plan& plan) const {
  const Graph& updater = plan.updater;
  const bool rare = std::ranges::any_of(
      updater.nodes, [](const Node& node) { return node.kind == Node::Kind::apply && has_rare_case(node.op); });
  out.line("static constexpr i32 cell_bytes = {}, block = {};", plan.layout.cell_bits / 8, array_block(plan.layout));
  out.line("static constexpr bool uses_noise = {}, has_rare_cases = {};", uses_noise(updater), rare);
  out.blank();
  out.line("template <class Cell, class AnyMaths>");
  out.open("static BIOTA_INLINE void update(const Cell& cell, AnyMaths& maths)");
  const std::vector<std::string> next = emit_graph(out, updater, "updater", constants_as_data(updater));
  for (std::size_t field = 0; field < next.size(); ++field)
    out.line("cell.write(Field{}{{}}, {});", field, next[field]);
  out.close();
}

std::optional<Plan> plan_arrays(const Automaton& automaton, Plan plan) {
  plan.strategy = std::make_shared<ArrayStrategy>();
  plan.layout = array_layout(plan.ranges);
  plan.cost = plan.cell_cost = cost_of(plan.updater);
  return retiled(automaton.shape, std::move(plan), {});
}

}  // namespace biota::dsl::cell
