#include "dsl/cell/plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "dsl/cell/bit_slice.hpp"
#include "dsl/cell/infer_ranges.hpp"
#include "dsl/cell/tiling.hpp"

namespace biota::dsl::cell {
namespace {

/// The circuit and its schedule, if planes are possible and beat arrays.
std::optional<Pipeline> try_planes(const Automaton& automaton, const std::vector<Range>& fields, const Layout& layout,
                                   const Plan& plan) {
  constexpr int max_planes = 48;
  constexpr int max_reach = 16;
  const int max_gates = plan.target.is_cuda() ? 1000 : 1500;
  // A CUDA thread has 255 registers, and a kernel that spills is slower than one on arrays.
  const int max_carried = plan.target.is_cuda() ? 120 : 600;
  if (layout.cell_bits == 0 || layout.cell_bits > max_planes || std::max(plan.reach.x, plan.reach.y) > max_reach) {
    return std::nullopt;
  }
  std::optional<Circuit> circuit = bit_slice(automaton.updater, fields, layout);
  if (!circuit || circuit->gate_count() > max_gates) return std::nullopt;
  const bool bounded = !automaton.shape.x.cyclic || !automaton.shape.y.cyclic;
  Schedule schedule = schedule_rows(*circuit, plan.reach.y, bounded);
  // A gate does 32 cells where an int operation does one. Half of that margin is left for moving planes about.
  if (schedule.carried() > max_carried ||
      circuit->gate_count() + schedule.carried() > 16 * cost_of(automaton.updater)) {
    return std::nullopt;
  }
  return Pipeline{std::move(*circuit), std::move(schedule)};
}

}  // namespace

Plan make_plan(const Automaton& automaton, const std::vector<Range>& initial, const Target& target, i64 deepest_halo) {
  std::vector<Range> fields = initial;
  Offset reach = reach_of(automaton.updater);
  if (automaton.count) {
    // The count, and the running sums that it is made from.
    fields.insert(fields.end(), {Range::between(0, 1 << 30), Range::between(0, 0xFFFF)});
    for (const RowRun& run : automaton.count->runs)
      reach = {std::max({reach.x, -run.first_x, run.last_x + 1}), std::max(reach.y, std::abs(run.y))};
  }
  fields = infer_field_ranges(automaton.updater, std::move(fields));
  Plan plan{target, reach, array_layout(fields)};
  plan.cell_cost = cost_of(automaton.updater);
  if (std::optional<Layout> planes = plane_layout(fields); planes && !automaton.count) {
    plan.pipeline = try_planes(automaton, fields, *planes, plan);
    if (plan.pipeline) {
      plan.layout = std::move(*planes);
      plan.cell_cost = (plan.pipeline->circuit.gate_count() + 2 * plan.layout.cell_bits) / 32.0;
    }
  }
  plan.ranges = std::move(fields);
  // Counts are made between generations, so a pass is one.
  plan.deepest =
      automaton.count ? 1 : static_cast<int>(std::clamp<i64>(deepest_halo / std::max(reach.y, 1), 1, plan.deepest));
  choose_tiling(automaton.shape, plan);
  return plan;
}

kernels::Geometry geometry_of(const Shape& shape, const Plan& plan) {
  using kernels::round_up;
  const Tiling& tiling = plan.tiling;
  const i64 unit = plan.pipeline ? 32 * plan.layout.phases : 64;
  // The margins hold the rim or the wrapped cells, and all else that a tile at the edge may touch.
  const i64 margin = round_up(std::max({i64{tiling.halo} + plan.reach.x, shape.x.rim, i64{1}}), unit);
  const i64 covered = plan.pipeline ? round_up(shape.x.size, tiling.strip) : shape.x.size;
  const i64 columns = round_up(covered, unit) + 2 * margin + (plan.pipeline ? unit : 0);
  return {.width = shape.x.size,
          .height = shape.y.size,
          .margin_x = margin,
          .margin_y = std::max(i64{tiling.depth} * plan.reach.y, shape.y.rim),
          .columns = columns,
          .row_bytes = columns / 8 * plan.layout.cell_bits,
          .first_row = 0,
          .whole_height = shape.y.size};
}

std::string describe(const Plan& plan) {
  const std::string storage = plan.pipeline
                                  ? fmt::format("{}, {}", count_of(plan.layout.cell_bits, "bit plane"),
                                                count_of(plan.pipeline->circuit.gate_count(), "gate"))
                                  : fmt::format("arrays, {} a cell", count_of(plan.layout.cell_bits / 8, "byte"));
  return fmt::format("{}, {} a pass", storage, count_of(plan.tiling.depth, "generation"));
}

std::string explain(const Automaton& automaton, const Plan& plan) {
  return fmt::format("# updater\n{}\n# mapper\n{}\n# plan: {}\n{}", to_string(automaton.updater, automaton.shape),
                     to_string(automaton.mapper, automaton.shape), describe(plan),
                     plan.pipeline ? to_string(plan.pipeline->circuit) : "");
}

}  // namespace biota::dsl::cell
