#include "host/search/problem.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>

#include "base/text.hpp"
#include "host/model/measures.hpp"
#include "host/search/strategy.hpp"

namespace biota::host::search {
namespace {

constexpr u64 most_seeds = 10'000;
constexpr std::size_t probe_count = 8;

model::Expression goal_of(const SearchPlan& plan) {
  if (plan.maximised.has_value() == plan.minimised.has_value())
    throw UsageError("a search needs one goal: --maximise EXPR or --minimise EXPR");
  return {plan.maximised ? "--maximise" : "--minimise", plan.maximised ? *plan.maximised : *plan.minimised,
          model::Expression::Use::number};
}

}  // namespace

Problem::Problem(SearchPlan plan)
    : goal_(goal_of(plan)),
      is_minimised_(plan.minimised.has_value()),
      evaluations_(plan.evaluations),
      fixed_(plan.runs.request.settings),
      description_(fmt::format("{}\n{}\n{} {} {}", fmt::join(plan.ranges, "\n"), fmt::join(plan.axes, "\n"),
                               is_minimised_, evaluations_, goal_.text())) {
  if (plan.ranges.empty()) throw UsageError("a search needs something to vary: --vary NAME=LOW:HIGH");
  if (evaluations_ == 0) throw UsageError("a search needs at least one evaluation");
  if (const u64 seeds = std::max<u64>(plan.runs.seeds, plan.runs.listed_seeds.size()); seeds > most_seeds)
    throw UsageError("a search can try a setting on {} seeds, and {} are too many", most_seeds, seeds);
  for (const std::string& range : plan.ranges) {
    const Dimension dimension(range);
    if (fixed_.contains(dimension.name()) ||
        std::ranges::count(space_.dimensions, dimension.name(), &Dimension::name) > 0)
      throw UsageError("--vary {}: {} is given already", range, dimension.name());
    space_.dimensions.push_back(dimension);
  }
  for (const std::string& axis : plan.axes) axes_.push_back(Axis::read(axis));
  const Archive checked(axes_);

  sweep::SweepPlan quiet = plan.runs;
  quiet.request.warn = {};
  find_whole_numbers(quiet);
  for (const Dimension& dimension : space_.dimensions) plan.runs.request.varied[dimension.name()] = dimension.bounds();
  check_expressions(std::move(plan.runs));
}

std::vector<sweep::Parameter> Problem::parameters_for(const std::vector<std::vector<std::string>>& settings) const {
  std::vector<sweep::Parameter> parameters;
  for (const Dimension& dimension : space_.dimensions) {
    std::vector<std::string> values;
    for (const std::vector<std::string>& setting : settings) values.push_back(setting[parameters.size()]);
    parameters.push_back({dimension.name(), std::move(values)});
  }
  for (const auto& [name, value] : fixed_) parameters.push_back({name, {value}});
  return parameters;
}

void Problem::check(const sweep::SweepPlan& runs, const std::vector<std::vector<std::string>>& settings) {
  sweep::SweepPlan plan = runs;
  plan.parameters = parameters_for(settings);
  plan.side_by_side = settings.size();
  model_.emplace(std::move(plan));
}

std::vector<std::vector<std::string>> Problem::probes() const {
  Dice dice(0);
  std::vector<std::vector<std::string>> settings;
  for (Genes genes(space_.levels().size(), 0.5); settings.size() < probe_count;) {
    settings.push_back(space_.values_of(genes));
    std::ranges::generate(genes, [&] { return dice.unit(); });
  }
  return settings;
}

/// Languages do not list their constants' types, but each refuses a fraction for an int. So a number is a float if the
/// model takes any setting that has a fraction for it. The numbers that are still to be tried are meanwhile whole,
/// which suits both kinds, or where their ranges are too narrow for that, whole in every other setting.
void Problem::find_whole_numbers(const sweep::SweepPlan& runs) {
  std::vector<std::vector<std::string>> settings = probes();
  const auto with = [&](std::size_t i, bool is_whole, bool alternates) {
    const Dimension& dimension = space_.dimensions[i];
    std::vector<std::vector<std::string>> changed = settings;
    for (std::size_t k = 0; k < probe_count && dimension.is_number(); ++k) {
      // Each number starts at another place in its range.
      const f64 share = (static_cast<f64>((k + 3 * i) % probe_count) + std::numbers::inv_pi) / probe_count;
      changed[k][i] =
          is_whole && !(alternates && k % 2 == 0) ? dimension.whole_at(share) : dimension.fraction_at(share);
    }
    return changed;
  };
  for (std::size_t i = 0; i < space_.dimensions.size(); ++i)
    settings = with(i, true, !space_.dimensions[i].has_whole_numbers());
  std::vector<Dimension*> whole;
  for (std::size_t i = 0; i < space_.dimensions.size(); ++i) {
    if (!space_.dimensions[i].is_number()) continue;
    try {
      check(runs, with(i, false, false));
      settings = with(i, false, false);
    } catch (const Error&) {
      settings = with(i, true, false);
      whole.push_back(&space_.dimensions[i]);
    }
  }
  // If no setting is taken, the fault is another, and it is the one to report.
  try {
    check(runs, settings);
  } catch (const Error& error) {
    // The fault is told as that of a `--set`, which the user did not write.
    const std::string_view message = error.what();
    for (const Dimension& dimension : space_.dimensions) {
      if (message.starts_with("--set " + dimension.name() + '='))
        throw Error("--vary {}{}", dimension.text(), message.substr(std::min(message.find(": "), message.size())));
    }
    throw;
  }
  for (Dimension* dimension : whole) dimension->keep_whole();
}

void Problem::check_expressions(sweep::SweepPlan runs) {
  const auto open_sample = [&] {
    for (u64 setting = 0;; ++setting) {
      try {
        return model_->open(setting * model_->group_size(), {});
      } catch (const Error&) {
        if (setting + 1 == probe_count) throw;
      }
    }
  };
  std::vector<const model::Expression*> expressions{&goal_};
  for (const Axis& axis : axes_) expressions.push_back(&axis.expression);
  const std::optional<model::Until> until = std::exchange(runs.request.until, std::nullopt);
  const WarningSink warn = std::exchange(runs.request.warn, {});
  check(runs, probes());
  std::unique_ptr<model::Simulation> sample = open_sample();
  const std::vector<model::Statistic> own = with_settings(sample->statistics_and_outcome(), probes()[0]);
  std::vector<std::string> names = until ? until->condition.names() : std::vector<std::string>();
  for (const model::Expression* expression : expressions)
    std::ranges::copy(expression->names(), std::back_inserter(names));
  for (const std::string& name : names) {
    if (sample->fields() && std::ranges::count(own, name, &model::Statistic::name) == 0)
      model::request_measure_with(name, runs.request);
  }

  runs.request.until = until;
  runs.request.warn = warn;
  check(runs, probes());
  sample = open_sample();
  const std::vector<model::Statistic> known = with_settings(sample->statistics_and_outcome(), probes()[0]);
  for (const model::Expression* expression : expressions) expression->value(0, known);
  if (runs.averaging) model_->check_on({});
  if (space_.has_rule() && sample->canvas().is_unbounded)
    runs.request.warn_of("on a plane without edges each rule is compiled, and most grow without end. Give --size WxH");
}

std::vector<model::Statistic> Problem::with_settings(std::vector<model::Statistic> statistics,
                                                     const std::vector<std::string>& values) const {
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Dimension& dimension = space_.dimensions[i];
    if (dimension.is_rule() || std::ranges::count(statistics, dimension.name(), &model::Statistic::name) > 0) continue;
    model::add_statistic(statistics, dimension.name(),
                         parse_number<f64>(values[i]).value_or(values[i] == "true" ? 1 : 0));
  }
  return statistics;
}

std::string Problem::identity() const {
  io::Hasher hasher;
  hasher.add(model_->identity());
  hasher.add(description_);
  return "search " + hasher.long_digest();
}

sweep::Sweep Problem::sweep_of(const std::vector<std::vector<std::string>>& settings) const {
  return model_->with_values(parameters_for(settings), settings.size());
}

void Problem::score(Trial& trial, std::span<const sweep::Result> results) const {
  trial.score = 0;
  trial.place.assign(axes_.size(), 0);
  trial.hash = results[0].value("hash");
  for (const sweep::Result& result : results) {
    std::vector<model::Statistic> known;
    for (const auto& [name, text] : std::span(result.values).subspan(std::min<std::size_t>(result.values.size(), 2)))
      known.push_back({name, parse_number<f64>(text).value_or(kernels::not_a_number())});
    known = with_settings(std::move(known), trial.values);
    const auto value_of = [&](const model::Expression& expression) {
      try {
        return result.error.empty() ? expression.value(parse_number<u64>(result.value("step")).value_or(0), known)
                                    : kernels::not_a_number();
      } catch (const UsageError&) {
        // Such as the count of a species of which this setting has placed none.
        return kernels::not_a_number();
      }
    };
    trial.score += value_of(goal_);
    for (std::size_t i = 0; i < axes_.size(); ++i) trial.place[i] += value_of(axes_[i].expression);
  }
  const auto count = static_cast<f64>(results.size());
  for (f64& place : trial.place) place /= count;
  const bool is_lost = std::isnan(trial.score) || std::ranges::any_of(trial.place, [](f64 x) { return std::isnan(x); });
  trial.score = is_lost ? kernels::not_a_number() : trial.score / count;
  trial.merit = is_minimised_ ? -trial.score : trial.score;
}

}  // namespace biota::host::search
