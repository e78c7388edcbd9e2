// The strategy of bit planes for a rule that draws random numbers, asks for coordinates, swaps or has parameters. Each
// substep is a circuit, which kernels/automata/words_advance.hpp runs a Word at a time.
#include "base/text.hpp"
#include "dsl/cell/bit_slice.hpp"
#include "dsl/cell/builder.hpp"
#include "dsl/cell/emit_words.hpp"
#include "dsl/cell/parameters.hpp"
#include "dsl/cell/swaps.hpp"
#include "dsl/cell/tiling.hpp"

namespace biota::dsl::cell {
namespace {

/// Roughly, the instructions for a Word of cells that all need it.
double instructions_of(const Draw& draw) {
  constexpr double per_draw = 50;
  const auto tests = static_cast<double>(draw.tests());
  if (draw.kind == Draw::Kind::noise) return 32 * (per_draw + tests);
  // About twelve bits decide a chance. Requests meet at a few cells of a lane.
  return draw.kind == Draw::Kind::chance ? 6 * per_draw + 36 * tests : 4 * per_draw * tests;
}

class WordStrategy final : public Strategy {
 public:
  explicit WordStrategy(std::vector<WordCircuit> substeps) : substeps_(std::move(substeps)) {}

  std::string description(const Plan& plan) const override {
    std::size_t gates = 0;
    for (const WordCircuit& substep : substeps_) gates += substep.circuit.gate_count();
    const std::size_t draws = substeps_[0].draws.size();
    return fmt::format("{}, {}{}", count_of(plan.layout.cell_bits, "bit plane"), count_of(gates, "gate"),
                       draws > 0 ? ", " + count_of(draws, "draw") : "");
  }

  std::string listing() const override {
    std::string text;
    for (const WordCircuit& substep : substeps_)
      text += (text.empty() ? "" : "\n# then, for swaps\n") + to_string(substep);
    return text;
  }

  const WordCircuit* word_circuit() const override { return substeps_.data(); }
  bool can_skip() const override { return false; }
  void tile(const Shape& shape, TilingHints hints, Plan& plan) const override { tile_words(shape, hints, plan); }
  Skeleton skeleton(const Target& /*target*/) const override { return {"words_advance", "advance_words"}; }
  kernels::Numbers numbers(const Plan& /*plan*/) const override { return thresholds_of(substeps_[0]); }

  void emit_rule(CodeWriter& out, const Shape& /*shape*/, const Plan& plan, std::size_t substep) const override {
    out.line("static constexpr i32 planes = {}, rows_in_word = {};", plan.layout.cell_bits, plan.tiling.rows_in_word);
    emit_words(out, substeps_[substep], plan.layout.phases);
  }

 private:
  std::vector<WordCircuit> substeps_;
};

}  // namespace

std::optional<Plan> plan_words(const Automaton& automaton, Plan plan) {
  if (automaton.swap_targets.empty() && !depends_on_coordinates(plan.substeps[0]) && !has_parameters(plan.substeps[0]))
    return std::nullopt;
  try {
    plan = with_swaps(automaton, std::move(plan), Priorities::drawn_where_contested);
  } catch (const Builder::TooLarge&) {
    return std::nullopt;
  }
  const std::optional<Layout> layout = plane_layout(plan.ranges);
  if (!layout || layout->cell_bits == 0 || layout->cell_bits > max_planes) return std::nullopt;

  std::vector<WordCircuit> substeps;
  double instructions = 0;
  for (const Graph& graph : plan.substeps) {
    std::optional<WordCircuit> sliced =
        slice_words(graph, plan.ranges, *layout, layout->fields, max_gates(plan.target));
    if (!sliced) return std::nullopt;
    // Rows share no gates here, and each plane is loaded a few times and stored.
    instructions += 2 * sliced->circuit.gate_count() + 6 * layout->cell_bits;
    for (const Draw& draw : sliced->draws) instructions += instructions_of(draw);
    substeps.push_back(std::move(*sliced));
  }
  plan.layout = *layout;
  plan.cost = instructions / 32;
  plan.cell_cost = plan.cost / static_cast<double>(substeps.size());
  plan.deepest = 1;
  plan.strategy = std::make_shared<WordStrategy>(std::move(substeps));
  return retiled(automaton.shape, std::move(plan), {});
}

}  // namespace biota::dsl::cell
