#include "dsl/cell/plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "dsl/cell/infer_ranges.hpp"
#include "dsl/cell/parameters.hpp"
#include "dsl/cell/replace_sums.hpp"

namespace biota::dsl::cell {
namespace {

bool can_be_written_out(const NeighbourhoodSum& sum, i64 deepest_halo) {
  // Past this radius a sum that is written out takes seconds to slice into gates, and running sums are faster anyway.
  constexpr int widest = 7;
  const Offset reach = reach_of(*sum.weights);
  return sum.type() == Type::real ? is_added_in_turn(*sum.weights)
                                  : std::max(reach.x, reach.y) <= widest && reach.y <= deepest_halo;
}

}  // namespace

std::vector<Plan> possible_plans(const Automaton& automaton, const std::vector<Range>& initial, const Target& target,
                                 i64 deepest_halo) {
  const Graph& updater = automaton.updater;
  Plan start{.target = target,
             .precision = automaton.shape.precision,
             .reach = reach_of(updater),
             .ranges = infer_field_ranges(updater, initial)};
  start.deepest = static_cast<int>(std::clamp<i64>(deepest_halo / std::max(start.reach.y, 1), 1, 1 << 20));
  for (const Measure& measure : automaton.measures)
    start.measure_reach = farthest(start.measure_reach, reach_of(measure.value));

  std::vector<Plan> plans;
  const auto offer = [&](std::optional<Plan> plan) {
    if (plan) plans.push_back(std::move(*plan));
  };
  std::optional<Plan> staged = plan_staged_sums(automaton, start, deepest_halo);
  if (std::ranges::all_of(updater.sums,
                          [&](const NeighbourhoodSum& sum) { return can_be_written_out(sum, deepest_halo); })) {
    start.substeps = {expand_sums(updater, automaton.shape)};
    start.reach = reach_of(start.substeps[0]);
    // Gates cannot hold a float. Its value goes into thresholds, which are data, or into which gates there are.
    Plan with_floats = start;
    with_floats.substeps = {with_values(start.substeps[0], automaton.parameters, Type::real)};
    offer(plan_planes(automaton, with_floats));
    offer(plan_words(automaton, with_floats));
    offer(plan_arrays(automaton, start));
  }
  offer(std::move(staged));
  return plans;
}

Plan make_plan(const Automaton& automaton, const std::vector<Range>& initial, const Target& target, i64 deepest_halo) {
  std::vector<Plan> plans = possible_plans(automaton, initial, target, deepest_halo);
  return std::move(*std::ranges::min_element(plans, {}, &Plan::cost));
}

Plan retiled(const Shape& shape, Plan plan, TilingHints hints) {
  plan.strategy->tile(shape, hints, plan);
  return plan;
}

kernels::Geometry geometry_of(const Shape& shape, const Plan& plan) {
  using kernels::round_up;
  const Tiling& tiling = plan.tiling;
  const i64 unit = plan.is_on_planes() ? 32 * plan.layout.phases : 64;
  // The margins hold the rim or the wrapped cells, and all else that a tile at the edge may touch.
  const i64 margin =
      round_up(std::max({i64{tiling.halo} + plan.reach.x, shape.x.rim, i64{plan.margins().x}, i64{1}}), unit);
  const i64 covered = plan.is_on_planes() ? round_up(shape.x.size, tiling.strip) : shape.x.size;
  const i64 columns = round_up(covered, unit) + 2 * margin + (plan.is_on_planes() ? unit : 0);
  return {.width = shape.x.size,
          .height = shape.y.size,
          .margin_x = margin,
          .margin_y = std::max<i64>(plan.margins().y, shape.y.rim),
          .columns = columns,
          .row_bytes = columns / 8 * plan.layout.cell_bits,
          .first_row = 0,
          .whole_height = shape.y.size};
}

std::string describe(const Plan& plan) {
  return fmt::format("{}, {} a pass", plan.strategy->description(plan), count_of(plan.tiling.depth, "generation"));
}

std::string explain(const Automaton& automaton, const Plan& plan) {
  return fmt::format("# updater\n{}\n# mapper\n{}\n# plan: {}\n{}", to_string(automaton.updater, automaton.shape),
                     to_string(automaton.mapper, automaton.shape), describe(plan), plan.strategy->listing());
}

}  // namespace biota::dsl::cell
