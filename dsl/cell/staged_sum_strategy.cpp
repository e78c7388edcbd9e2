// The strategy of staged sums: arrays, with each wide neighbourhood sum made before the pass, by running sums or by a
// convolution. Its total goes to a field of the strategy's own, after those of the automaton and its swaps.
#include "base/text.hpp"
#include "dsl/cell/array_strategy.hpp"
#include "dsl/cell/emit_graph.hpp"
#include "dsl/cell/infer_ranges.hpp"
#include "dsl/cell/replace_sums.hpp"
#include "dsl/cell/running_sums.hpp"
#include "dsl/cell/swaps.hpp"

namespace biota::dsl::cell {
namespace {

struct StagedSum {
  NeighbourhoodSum sum;
  /// Of its total. Running sums take the next too.
  int field = 0;
  /// Nothing for running sums.
  std::optional<Convolution> convolution;

  std::string name() const { return fmt::format("Sum{}", field); }
};

class StagedSumStrategy final : public ArrayStrategy {
 public:
  explicit StagedSumStrategy(std::vector<StagedSum> sums) : sums_(std::move(sums)) {}

  std::string description(const Plan& plan) const override {
    const std::size_t count = convolutions().size();
    return ArrayStrategy::description(plan) + (count > 0 ? ", " + count_of(count, "convolution") : "");
  }

  std::string listing() const override {
    std::string text;
    for (const auto& [name, convolution] : convolutions()) {
      text += fmt::format("{}: tiles of {} x {}, which keep {} x {}\n", name, convolution.along_x.length,
                          convolution.along_y.length, convolution.along_x.kept, convolution.along_y.kept);
    }
    return text;
  }

  bool can_skip() const override { return convolutions().empty(); }

  std::vector<Stage> stages() const override {
    std::vector<Stage> all;
    for (const StagedSum& staged : sums_) {
      if (!staged.convolution)
        std::ranges::move(running_sum_stages(*staged.sum.weights, staged.name()), std::back_inserter(all));
    }
    return all;
  }

  std::vector<std::pair<std::string, Convolution>> convolutions() const override {
    std::vector<std::pair<std::string, Convolution>> all;
    for (const StagedSum& staged : sums_) {
      if (staged.convolution) all.emplace_back(staged.name(), *staged.convolution);
    }
    return all;
  }

  std::vector<std::string> stage_files(const Target& target) const override {
    if (convolutions().empty()) return {"running_sums"};
    return {"running_sums", target.is_cuda() ? "convolution_cuda" : "convolution_cpu"};
  }

  void emit_stages(CodeWriter& out, const Shape& shape, const Plan& plan) const override {
    for (const StagedSum& staged : sums_) emit_sum(out, staged, shape, plan);
  }

 private:
  static std::vector<std::string> members_for(const Convolution& convolution, Type type) {
    const auto axis = [](kernels::TileAxis tiles) {
      return fmt::format("{{{}, {}, {}}}", tiles.length, tiles.lead, tiles.kept);
    };
    return {fmt::format("using Float = f{};", 8 * convolution.float_bytes()),
            fmt::format("static constexpr bool is_whole = {};", type == Type::integer),
            fmt::format("static constexpr TileAxis along_x{}, along_y{};", axis(convolution.along_x),
                        axis(convolution.along_y))};
  }

  static void emit_sum(CodeWriter& out, const StagedSum& staged, const Shape& shape, const Plan& plan) {
    const NeighbourhoodSum& sum = staged.sum;
    emit_field(out, staged.field, sum.type(), plan.layout);
    std::vector<std::string> members;
    if (staged.convolution) {
      members = members_for(*staged.convolution, sum.type());
    } else {
      emit_field(out, staged.field + 1, Type::integer, plan.layout);
      members = emit_runs(out, *sum.weights, staged.name());
      members.push_back(fmt::format("using Running = Field{};", staged.field + 1));
    }
    emit_tables(out, sum.summand, staged.name());
    out.open("struct {}", staged.name());
    out.line("using Total = Field{};", staged.field);
    for (const std::string& member : members) out.line("{}", member);
    out.line("static constexpr i64 rim_x = {}, rim_y = {};", shape.x.rim, shape.y.rim);
    out.line("static BIOTA_INLINE auto past_rim() {{ return {}; }}", kernel_literal(sum.type(), sum.past_rim));
    out.line("template <class Cell>");
    out.open("static BIOTA_INLINE auto summand(const Cell& cell, const Maths& maths)");
    out.line("return {};", emit_graph(out, sum.summand, staged.name(), plan.precision)[0]);
    out.close();
    out.close(";");
    out.blank();
  }

  std::vector<StagedSum> sums_;
};

/// Chooses a method for each sum, and gives it its fields.
class Staging {
 public:
  Staging(const Automaton& automaton, Plan plan, i64 deepest_halo)
      : automaton_(automaton), shape_(automaton.shape), plan_(std::move(plan)), deepest_halo_(deepest_halo) {
    if (!automaton.swap_targets.empty())
      plan_.ranges.insert(plan_.ranges.end(), swap_fields_on_arrays, Range::any(Type::integer));
  }

  std::optional<Plan> run() {
    plan_.reach = {};
    Graph updater = replace_sums(automaton_.updater, shape_,
                                 [this](Builder& builder, const NeighbourhoodSum& sum) { return stage(builder, sum); });
    if (sums_.empty()) return std::nullopt;
    plan_.reach = farthest(plan_.reach, reach_of(updater));
    plan_.substeps = {std::move(updater)};
    // The stages run between generations, so a pass is one.
    plan_.deepest = 1;
    std::optional<Plan> on_arrays = plan_arrays(automaton_, std::move(plan_));
    on_arrays->strategy = std::make_shared<StagedSumStrategy>(std::move(sums_));
    on_arrays->cost += cost_;
    return on_arrays;
  }

 private:
  std::optional<NodeId> stage(Builder& builder, const NeighbourhoodSum& sum) {
    if (sum.weights->empty()) return std::nullopt;
    if (sum.type() == Type::real) {
      return is_added_in_turn(*sum.weights) ? std::nullopt : std::optional(convolve(builder, sum, shape_.precision));
    }
    const Range summand =
        join(node_ranges(sum.summand, plan_.ranges)[sum.summand.outputs[0]], Range::of(Type::integer, {sum.past_rim}));
    const std::optional<double> cost = cost_of_running_sums(*sum.weights, summand);
    const Offset reach = reach_of_running_sums(*sum.weights);
    constexpr Precision exact = Precision::double_precision;
    if (cost && reach.y <= deepest_halo_ && *cost <= cost_of_cell(convolution_for(shape_, sum.weights, exact), sum)) {
      plan_.reach = farthest(plan_.reach, reach);
      cost_ += *cost;
      const NodeId total = add(builder, sum, std::nullopt);
      plan_.ranges.push_back(Range::between(0, largest_run_sum));
      return total;
    }
    return in_exact_parts(builder, sum, std::max(-summand.low(), summand.high()),
                          [&](Builder& into, const NeighbourhoodSum& part) { return convolve(into, part, exact); });
  }

  /// With the tiles' halos. A pattern is mostly blank as a rule, which running sums can skip.
  static double cost_of_cell(const Convolution& convolution, const NeighbourhoodSum& sum) {
    constexpr double for_not_skipping = 4;
    // As timed on a CPU: butterflies keep its units far busier than running sums do.
    constexpr double instructions_at_once = 4;
    const auto share = [](kernels::TileAxis tiles) { return static_cast<double>(tiles.length) / tiles.kept; };
    return convolution.cost() / instructions_at_once * share(convolution.along_x) * share(convolution.along_y) *
           (sum.reads_blank_margins ? for_not_skipping : 1);
  }

  NodeId convolve(Builder& builder, const NeighbourhoodSum& sum, Precision precision) {
    const Convolution convolution = convolution_for(shape_, sum.weights, precision);
    cost_ += cost_of_cell(convolution, sum);
    return add(builder, sum, convolution);
  }

  NodeId add(Builder& builder, const NeighbourhoodSum& sum, std::optional<Convolution> convolution) {
    const auto field = static_cast<int>(plan_.ranges.size());
    plan_.ranges.push_back(Range::any(sum.type()));
    sums_.push_back({sum, field, std::move(convolution)});
    return builder.read(field, sum.type(), {});
  }

  const Automaton& automaton_;
  const Shape& shape_;
  Plan plan_;
  i64 deepest_halo_;
  std::vector<StagedSum> sums_;
  double cost_ = 0;
};

}  // namespace

std::optional<Plan> plan_staged_sums(const Automaton& automaton, Plan plan, i64 deepest_halo) {
  return Staging(automaton, std::move(plan), deepest_halo).run();
}

}  // namespace biota::dsl::cell
