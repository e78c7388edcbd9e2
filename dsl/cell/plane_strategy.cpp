// The strategy of bit planes. It is by far the fastest for a rule on few states, since each instruction updates as many
// cells as a vector has bits.
#include "base/text.hpp"
#include "dsl/cell/bit_slice.hpp"
#include "dsl/cell/emit_pipeline.hpp"
#include "dsl/cell/tiling.hpp"
#include "dsl/cell/two_input_gates.hpp"

namespace biota::dsl::cell {
namespace {

bool has_rim(const Shape& shape) { return !shape.x.cyclic || !shape.y.cyclic; }

class PlaneStrategy final : public Strategy {
 public:
  /// The pipeline has the circuit in the target's own gates.
  PlaneStrategy(Circuit sliced, Pipeline pipeline) : sliced_(std::move(sliced)), pipeline_(std::move(pipeline)) {}

  std::string description(const Plan& plan) const override {
    return fmt::format("{}, {}", count_of(plan.layout.cell_bits, "bit plane"), count_of(sliced_.gate_count(), "gate"));
  }
  const Circuit* circuit() const override { return &pipeline_.circuit; }
  std::string listing() const override {
    const std::string sliced = to_string(sliced_);
    const std::string split = to_string(pipeline_.circuit);
    return split == sliced ? sliced : fmt::format("{}\n# in gates of two inputs\n{}", sliced, split);
  }
  Skeleton skeleton(const Target& target) const override {
    return {target.is_cuda() ? "planes_cuda" : "planes_cpu", "advance_planes"};
  }

  void tile(const Shape& shape, TilingHints hints, Plan& plan) const override {
    tile_planes(shape, pipeline_, hints, plan);
  }

  void emit_rule(CodeWriter& out, const Shape& shape, const Plan& plan, std::size_t /*substep*/) const override {
    // With two rows to a turn of the loop, carried values need not be moved. A long rule would not notice that.
    constexpr int most_gates_unrolled = 99;
    out.line("static constexpr i32 planes = {}, phases = {}, unroll = {};", plan.layout.cell_bits, plan.layout.phases,
             pipeline_.circuit.gate_count() <= most_gates_unrolled ? 2 : 1);
    if (!plan.target.is_cuda()) out.line("static constexpr bool by_phase = {};", plan.tiling.by_phase);
    out.blank();
    emit_pipeline(out, pipeline_, plan.layout.phases, plan.tiling.by_phase, has_rim(shape));
  }

 private:
  Circuit sliced_;
  Pipeline pipeline_;
};

}  // namespace

std::optional<Plan> plan_planes(const Automaton& automaton, Plan plan) {
  if (!automaton.swap_targets.empty()) return std::nullopt;
  // The narrowest halo of a tile.
  constexpr int max_reach = 16;
  // A CUDA thread has 255 registers, and a kernel that spills is slower than one on arrays.
  const int max_carried = plan.target.is_cuda() ? 120 : 600;

  const std::optional<Layout> layout = plane_layout(plan.ranges);
  if (!layout || layout->cell_bits == 0 || layout->cell_bits > max_planes ||
      std::max(plan.reach.x, plan.reach.y) > max_reach)
    return std::nullopt;
  std::optional<Circuit> circuit = bit_slice(plan.substeps[0], plan.ranges, *layout, layout->fields);
  if (!circuit || circuit->gate_count() > max_gates(plan.target)) return std::nullopt;
  const int gates = circuit->gate_count();
  const auto scheduled = [&](const Circuit& each) {
    return Pipeline{each, schedule_rows(each, plan.reach.y, has_rim(automaton.shape))};
  };
  Pipeline pipeline = scheduled(*circuit);
  const int carried = pipeline.schedule.carried();
  if (carried > max_carried) return std::nullopt;

  plan.layout = *layout;
  // A gate does 32 cells where an int operation does one. Half of that margin is left for moving planes about.
  plan.cost = (gates + carried) / 16.0;
  plan.cell_cost = (gates + 2 * layout->cell_bits) / 32.0;
  if (!plan.target.has_three_input_gates()) pipeline = scheduled(with_two_input_gates(*circuit));
  plan.strategy = std::make_shared<PlaneStrategy>(std::move(*circuit), std::move(pipeline));
  return retiled(automaton.shape, std::move(plan), {});
}

}  // namespace biota::dsl::cell
