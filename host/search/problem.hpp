// What a search is asked: which model, what may vary, and how a setting is scored.
#pragma once

#include "host/search/archive.hpp"
#include "host/sweep/sweep.hpp"

namespace biota::host::search {

struct SearchPlan {
  /// The model, its seeds and its steps. It has no parameters, and its request has the settings that stay fixed.
  sweep::SweepPlan runs;
  // As the options `--vary`, `--maximise`, `--minimise` and `--map` take them.
  std::vector<std::string> ranges;
  std::optional<std::string> maximised;
  std::optional<std::string> minimised;
  std::vector<std::string> axes;
  u64 evaluations = 10'000;
};

class Problem {
 public:
  /// It opens a run by the reference, and throws an Error for whatever would be wrong with every run.
  explicit Problem(SearchPlan plan);

  const Space& space() const { return space_; }
  const std::vector<Axis>& axes() const { return axes_; }
  const model::Expression& goal() const { return goal_; }
  bool is_minimised() const { return is_minimised_; }
  u64 evaluations() const { return evaluations_; }
  /// A sweep of a few settings, which has all that they have in common.
  const sweep::Sweep& model() const { return *model_; }
  /// It differs between problems whose results would.
  std::string identity() const;

  /// Each has a value for each dimension.
  sweep::Sweep sweep_of(const std::vector<std::vector<std::string>>& settings) const;
  /// Gives a trial its score and its place, from the result of each of its seeds.
  void score(Trial& trial, std::span<const sweep::Result> results) const;

 private:
  std::vector<sweep::Parameter> parameters_for(const std::vector<std::vector<std::string>>& settings) const;
  /// Makes `model_`, with those settings.
  void check(const sweep::SweepPlan& runs, const std::vector<std::vector<std::string>>& settings);
  void find_whole_numbers(const sweep::SweepPlan& runs);
  /// Spread over the space.
  std::vector<std::vector<std::string>> probes() const;
  /// Adds the groups of `--measure` that the expressions need, and checks those.
  void check_expressions(sweep::SweepPlan runs);
  /// What expressions can name: the statistics, and then the numbers that vary.
  std::vector<model::Statistic> with_settings(std::vector<model::Statistic> statistics,
                                              const std::vector<std::string>& values) const;

  Space space_;
  std::vector<Axis> axes_;
  model::Expression goal_;
  bool is_minimised_;
  u64 evaluations_;
  Settings fixed_;
  std::string description_;
  std::optional<sweep::Sweep> model_;
};

}  // namespace biota::host::search
