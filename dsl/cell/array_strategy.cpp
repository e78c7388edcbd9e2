#include "dsl/cell/array_strategy.hpp"

#include "base/text.hpp"
#include "dsl/cell/builder.hpp"
#include "dsl/cell/emit_graph.hpp"
#include "dsl/cell/swaps.hpp"
#include "dsl/cell/tabulate_floats.hpp"
#include "dsl/cell/thresholds.hpp"
#include "dsl/cell/tiling.hpp"

namespace biota::dsl::cell {
namespace {

/// Of `chance`, in the order of their nodes.
std::vector<std::string> sites_in(const Graph& graph) {
  std::vector<std::string> sites;
  for (const Node& node : graph.nodes) {
    if (node.kind == Node::Kind::chance) sites.push_back(std::to_string(node.field));
  }
  return sites;
}

Graph with_less_float_arithmetic(Graph graph, const std::vector<Range>& fields) {
  try {
    graph = tabulate_floats(graph, fields);
    Graph compared = with_noise_thresholds(graph, fields);
    return cost_of(compared) <= cost_of(graph) ? compared : graph;
  } catch (const Builder::TooLarge&) {
    return graph;
  }
}

}  // namespace

std::string ArrayStrategy::description(const Plan& plan) const {
  return fmt::format("arrays, {} a cell", count_of(plan.layout.cell_bits / 8, "byte"));
}

void ArrayStrategy::tile(const Shape& shape, TilingHints hints, Plan& plan) const { tile_arrays(shape, hints, plan); }

Skeleton ArrayStrategy::skeleton(const Target& target) const {
  return {target.is_cuda() ? "arrays_cuda" : "arrays_cpu", "advance_arrays"};
}

kernels::Numbers ArrayStrategy::numbers(const Plan& plan) const { return numbers_of(plan.substeps[0], plan.precision); }

void ArrayStrategy::emit_rule(CodeWriter& out, const Shape& /*shape*/, const Plan& plan, std::size_t substep) const {
  const Graph& updater = plan.substeps[substep];
  const bool rare = std::ranges::any_of(
      updater.nodes, [](const Node& node) { return node.kind == Node::Kind::apply && has_rare_case(node.op); });
  out.line("static constexpr i32 cell_bytes = {}, block = {};", plan.layout.cell_bits / 8, array_block(plan.layout));
  out.line("static constexpr bool uses_coordinates = {}, has_rare_cases = {};", depends_on_coordinates(updater), rare);
  const std::vector<std::string> sites = sites_in(updater);
  out.line("static constexpr i32 chances = {};", sites.size());
  if (!sites.empty()) out.line("static constexpr i32 sites[] = {{{}}};", list_words(sites));
  out.blank();
  out.line("template <class Cell, class AnyMaths>");
  out.open("static BIOTA_INLINE void update(const Cell& cell, AnyMaths& maths)");
  const std::vector<std::string> next = emit_graph(out, updater, "updater", plan.precision, constants_as_data(updater));
  for (std::size_t field = 0; field < next.size(); ++field)
    out.line("cell.write(Field{}{{}}, {});", field, next[field]);
  out.close();
}

std::optional<Plan> plan_arrays(const Automaton& automaton, Plan plan) {
  plan.strategy = std::make_shared<ArrayStrategy>();
  plan.substeps[0] = with_less_float_arithmetic(std::move(plan.substeps[0]), plan.ranges);
  plan = with_swaps(automaton, std::move(plan), Priorities::stored);
  // The numbers of `chance` are drawn for whole groups of cells, which a halo would cut.
  if (!sites_in(plan.substeps[0]).empty()) plan.deepest = 1;
  plan.layout = array_layout(plan.ranges, automaton.shape.precision);
  plan.cost = 0;
  for (const Graph& substep : plan.substeps) plan.cost += cost_of(substep);
  plan.cell_cost = plan.cost / static_cast<double>(plan.substeps.size());
  return retiled(automaton.shape, std::move(plan), {});
}

}  // namespace biota::dsl::cell
