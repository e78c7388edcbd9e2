#include "dsl/cell/running_sums.hpp"

#include <map>

namespace biota::dsl::cell {
namespace {

/// Instructions to add one cell to a running sum, or one run to a total.
constexpr double cost_of_term = 4;
/// A running sum cannot be vectorised, so each of its instructions takes as long as this many that can.
constexpr double serial_penalty = 16;

void emit_table(CodeWriter& out, const std::string& name, const Weights& weights) {
  out.open("BIOTA_TABLE WeightedRun {}[] =", name);
  for (const RowRun& run : weights)
    out.line("{{{}, {}, {}, {}U}},", run.y, run.first_x, run.last_x + 1, static_cast<u32>(run.whole_weight()));
  out.line("{{}},");
  out.close(";");
}

}  // namespace

Weights change_from_below(const Weights& whole) {
  std::map<RowRun, i32> changes;
  for (const RowRun& run : whole) {
    i32& here = changes[{run.y, run.first_x, run.last_x}];
    here = kernels::add(here, run.whole_weight());
    i32& below = changes[{run.y - 1, run.first_x, run.last_x}];
    below = kernels::subtract(below, run.whole_weight());
  }
  Weights change;
  for (const auto& [run, weight] : changes) {
    if (weight != 0) change.push_back({run.y, run.first_x, run.last_x, static_cast<f64>(weight)});
  }
  return change;
}

std::optional<double> cost_of_running_sums(const Weights& weights, const Range& summand) {
  // With more, a convolution is far cheaper.
  constexpr std::size_t most_runs = 1 << 13;
  const auto overflows = [&](const RowRun& run) { return summand.high() * run.cells() > largest_run_sum; };
  if (summand.type() != Type::integer || summand.low() < 0 || weights.size() > most_runs ||
      std::ranges::any_of(weights, overflows))
    return std::nullopt;
  return cost_of_term *
         (serial_penalty + static_cast<double>(std::min(weights.size(), change_from_below(weights).size())));
}

/// A run's sum is a difference, which also reads the running sum just after it.
Offset reach_of_running_sums(const Weights& weights) {
  Offset reach = reach_of(weights);
  for (const RowRun& run : weights) reach.x = std::max(reach.x, run.last_x + 1);
  return reach;
}

std::vector<Stage> running_sum_stages(const Weights& weights, const std::string& sum) {
  return {{Stage::Piece::row, fmt::format("sum_along_row<Rule, {}>", sum), cost_of_term},
          {Stage::Piece::patch, fmt::format("total_in_patch<Rule, {}>", sum),
           cost_of_term * static_cast<double>(weights.size())}};
}

std::vector<std::string> emit_runs(CodeWriter& out, const Weights& weights, const std::string& sum) {
  const Weights change = change_from_below(weights);
  emit_table(out, "whole_" + sum, weights);
  emit_table(out, "change_" + sum, change);
  return {
      fmt::format("static constexpr bool slides = {};", change.size() < weights.size()),
      fmt::format(
          "static BIOTA_INLINE const WeightedRun* runs(bool sliding) {{ return sliding ? change_{0} : whole_{0}; }}",
          sum)};
}

}  // namespace biota::dsl::cell
