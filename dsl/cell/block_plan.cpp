#include "dsl/cell/block_plan.hpp"

#include <bit>

#include "base/text.hpp"
#include "dsl/cell/bit_slice.hpp"
#include "dsl/cell/replace_sums.hpp"
#include "dsl/cell/running_sums.hpp"
#include "kernels/automata/blocks.hpp"

namespace biota::dsl::cell {
namespace {

std::optional<Circuit> small_circuit(const Automaton& automaton, const Range& range, const BlockLayout& plan) {
  // Past this radius a sum takes seconds to slice.
  constexpr int widest = 7;
  // Past this many gates HashLife does better with small leaves. It has no use for a wider rule.
  const int most_gates = plan.reach == 1 ? 200 : 600;
  // A chain of look-ups is a table that was already too large to be written as choices.
  if (plan.reach > widest || automaton.updater.tables.size() > 1) return std::nullopt;
  const Layout layout{Layout::Kind::planes, {Encoding{0, plan.planes}}, plan.planes};
  std::optional<Circuit> circuit =
      bit_slice(expand_sums(automaton.updater, automaton.shape), {range}, layout, layout.fields);
  return circuit && circuit->gate_count() <= most_gates ? circuit : std::nullopt;
}

}  // namespace

int BlockLayout::tile_level() const {
  constexpr int small_level = 4;
  if (is_on_planes) return kernels::plane_square_level;
  if (reach == 1) return small_level;
  return std::max(kernels::plane_square_level, static_cast<int>(std::bit_width(static_cast<u32>(reach - 1))));
}

int BlockLayout::depth() const {
  // One short of the halo: a tile sleeps if its period divides two passes, and 30 has more small factors than 32.
  constexpr int deepest = kernels::plane_square_side / 2 - 1;
  return is_on_planes ? deepest / reach : 1;
}

BlockPlan plan_blocks(std::span<const Automaton> phases, const Range& range, int reach) {
  BlockPlan plan{{reach, std::max(range.width(), 1), static_cast<int>(phases.size())}};
  BlockLayout& layout = plan.layout;
  for (const Automaton& phase : phases) {
    if (std::optional<Circuit> circuit = small_circuit(phase, range, layout))
      plan.circuits.push_back(std::move(*circuit));
  }
  if (plan.circuits.size() == phases.size()) {
    layout.is_on_planes = true;
    layout.gates = plan.circuits[0].gate_count();
    // A block is four tiles' worth of cells, and an instruction does some hundreds of them.
    layout.cell_cost = (layout.gates + 6.0 * layout.planes) / 64;
    return plan;
  }

  plan.circuits.clear();
  std::size_t runs = 0;
  const auto read_sum = [&](Builder& builder, const NeighbourhoodSum& sum) -> std::optional<NodeId> {
    if (reach == 1) return std::nullopt;
    plan.summand = sum.summand;
    runs = std::min(sum.weights->size(), change_from_below(*sum.weights).size());
    return builder.read(1, Type::integer, {});
  };
  for (const Automaton& phase : phases) plan.graphs.push_back(replace_sums(phase.updater, phase.shape, read_sum));
  layout.cell_cost = cost_of(plan.graphs[0]) / 2.0 + static_cast<double>(runs) / 4;
  return plan;
}

std::string describe(const BlockLayout& layout) {
  if (!layout.is_on_planes) return "1 byte a cell";
  return fmt::format("{}, {}", count_of(layout.planes, "bit plane"), count_of(layout.gates, "gate"));
}

}  // namespace biota::dsl::cell
