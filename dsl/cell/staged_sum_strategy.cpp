// The strategy of running sums, whose cost goes by a neighbourhood's rows and not by its area. The method is in
// kernels/automata/running_sums.hpp. After the automaton's fields come each sum's total, and then each one's running
// sums.
#include <map>

#include "dsl/cell/array_strategy.hpp"
#include "dsl/cell/emit_graph.hpp"
#include "dsl/cell/infer_ranges.hpp"
#include "dsl/cell/replace_sums.hpp"

namespace biota::dsl::cell {
namespace {

/// Running sums are kept modulo 2^16, so the sum over one run may be no more than this.
constexpr i64 largest_run_sum = 0xFFFF;
/// Instructions to add one cell to a running sum, or one run to a total.
constexpr double cost_of_term = 4;
/// A running sum cannot be vectorised, so each of its instructions takes as long as this many that can.
constexpr double serial_penalty = 16;

using WeightedRuns = std::map<RowRun, i32>;

/// The runs that make a total from nothing, and those that make it from the total of the cell below.
std::pair<WeightedRuns, WeightedRuns> whole_and_change(const NeighbourhoodSum& sum) {
  WeightedRuns whole;
  WeightedRuns change;
  for (const RowRun& run : sum.runs) {
    ++whole[run];
    ++change[run];
    --change[{run.y - 1, run.first_x, run.last_x}];
  }
  std::erase_if(change, [](const auto& entry) { return entry.second == 0; });
  return {whole, change};
}

void emit_runs(CodeWriter& out, std::string_view name, int number, const WeightedRuns& weights) {
  out.open("BIOTA_TABLE WeightedRun {}{}[] =", name, number);
  for (const auto& [run, weight] : weights) out.line("{{{}, {}, {}, {}}},", run.y, run.first_x, run.last_x + 1, weight);
  out.line("{{}},");
  out.close(";");
}

class RunningSumStrategy final : public ArrayStrategy {
 public:
  explicit RunningSumStrategy(std::vector<NeighbourhoodSum> sums) : sums_(std::move(sums)) {}

  std::vector<Stage> stages() const override {
    std::vector<Stage> all;
    for (std::size_t number = 0; number < sums_.size(); ++number) {
      all.push_back({Stage::Piece::row, fmt::format("sum_along_row<Rule, Sum{}>", number), cost_of_term});
      all.push_back({Stage::Piece::patch, fmt::format("total_in_patch<Rule, Sum{}>", number),
                     cost_of_term * static_cast<double>(sums_[number].runs.size())});
    }
    return all;
  }

  std::vector<std::string> stage_files() const override { return {"running_sums"}; }

  void emit_stages(CodeWriter& out, const Shape& shape, const Plan& plan) const override {
    const auto count = static_cast<int>(sums_.size());
    for (int number = 0; number < count; ++number) {
      const int total = shape.field_count() + number;
      for (const int field : {total, total + count}) emit_field(out, field, Type::integer, plan.layout);
      const auto [whole, change] = whole_and_change(sums_[number]);
      emit_runs(out, "whole", number, whole);
      emit_runs(out, "change", number, change);
      const std::string name = fmt::format("summand{}", number);
      emit_tables(out, sums_[number].summand, name);
      out.open("struct Sum{}", number);
      out.line("using Total = Field{};", total);
      out.line("using Running = Field{};", total + count);
      out.line("static constexpr bool slides = {};", change.size() < whole.size());
      out.line("static BIOTA_INLINE const WeightedRun* runs(bool sliding) {{ return sliding ? change{0} : whole{0}; }}",
               number);
      out.open("static BIOTA_INLINE i32 summand(const SummedCell& cell, const Maths& maths)");
      out.line("return {};", emit_graph(out, sums_[number].summand, name)[0]);
      out.close();
      out.close(";");
      out.blank();
    }
  }

 private:
  std::vector<NeighbourhoodSum> sums_;
};

}  // namespace

std::optional<Plan> plan_running_sums(const Automaton& automaton, Plan plan) {
  const std::vector<NeighbourhoodSum>& sums = automaton.updater.sums;
  if (sums.empty()) return std::nullopt;
  double cost_of_stages = 0;
  for (const NeighbourhoodSum& sum : sums) {
    const Range summand = node_ranges(sum.summand, plan.ranges)[sum.summand.outputs[0]];
    for (const RowRun& run : sum.runs) {
      if (summand.low() < 0 || summand.high() * (run.last_x - run.first_x + 1) > largest_run_sum) return std::nullopt;
      // A run's sum is a difference, which also reads the running sum just after it.
      plan.reach = {std::max({plan.reach.x, -run.first_x, run.last_x + 1}), std::max(plan.reach.y, std::abs(run.y))};
    }
    const auto [whole, change] = whole_and_change(sum);
    cost_of_stages += cost_of_term * (serial_penalty + static_cast<double>(std::min(whole.size(), change.size())));
  }
  plan.substeps = {read_sums_from_fields(automaton.updater, automaton.shape.field_count())};
  plan.ranges.insert(plan.ranges.end(), sums.size(), Range::any(Type::integer));
  plan.ranges.insert(plan.ranges.end(), sums.size(), Range::between(0, largest_run_sum));
  // The stages run between generations, so a pass is one.
  plan.deepest = 1;
  std::optional<Plan> on_arrays = plan_arrays(automaton, std::move(plan));
  on_arrays->strategy = std::make_shared<RunningSumStrategy>(sums);
  on_arrays->cost += cost_of_stages;
  return on_arrays;
}

}  // namespace biota::dsl::cell
