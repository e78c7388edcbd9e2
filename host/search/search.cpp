#include "host/search/search.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "base/text.hpp"

namespace biota::host::search {
namespace {

using RoundSettings = std::vector<std::vector<std::string>>;

/// For the other ranks: a line for each setting. No value has a space.
std::string message_of(const RoundSettings& settings) {
  std::string text;
  for (const std::vector<std::string>& setting : settings) text += fmt::format("{}\n", fmt::join(setting, " "));
  return text;
}

RoundSettings settings_in(std::string_view message) {
  RoundSettings settings;
  for (const std::string_view line : words_of(message, "\n")) {
    const std::vector<std::string_view> values = words_of(line);
    settings.emplace_back(values.begin(), values.end());
  }
  return settings;
}

/// Each round opens back ends of its own. This one keeps a GPU's context alive between them, and gives any warnings.
struct KeptBackend {
  explicit KeptBackend(const sweep::Machines& given)
      : backend(device::open_backend(given.options, given.warn)), quiet{given.options, given.cluster} {}

  device::Backend backend;
  sweep::Machines quiet;
};

}  // namespace

Search::Search(const Problem& problem) : problem_(problem), archive_(problem.axes()) {
  const u64 seed = problem.model().plan().request.seed.value_or(model::Request::default_seed);
  const bool breeds = problem.space().has_rule() || !problem.axes().empty();
  strategy_ = breeds ? make_breeder(problem.space(), archive_, seed, problem.evaluations())
                     : make_evolution_strategy(problem.space(), seed, problem.evaluations());
}

bool Search::lead(sweep::Journal& journal, const sweep::Machines& machines, const std::function<bool()>& carry_on) {
  const KeptBackend kept(machines);
  bool goes_on = true;
  while (goes_on && evaluations_ < problem_.evaluations()) {
    std::vector<Trial> trials;
    RoundSettings settings;
    for (Genes& genes : strategy_->propose()) {
      if (evaluations_ + trials.size() == problem_.evaluations()) break;
      settings.push_back(problem_.space().values_of(genes));
      trials.push_back({std::move(genes), settings.back()});
    }
    const sweep::Sweep round = problem_.sweep_of(settings);
    journal.begin_round(round.size());
    const u64 earlier_runs = runs_;
    const sweep::Effort earlier_effort = effort_;
    resumed_runs_ += journal.count();
    const auto note_progress = [&](const sweep::Effort& so_far) {
      runs_ = earlier_runs + journal.count();
      (effort_ = earlier_effort) += so_far;
      return goes_on = goes_on && carry_on();
    };
    if (journal.count() < round.size() && machines.cluster) machines.cluster->broadcast(message_of(settings));
    note_progress(journal.count() < round.size() ? lead_campaign(round, journal, kept.quiet, note_progress)
                                                 : sweep::Effort());
    if (journal.count() < round.size()) break;
    take_results(journal, trials);
    if (evaluations_ < problem_.evaluations()) strategy_->learn(trials);
    note_milestone(std::move(trials));
  }
  if (machines.cluster) machines.cluster->broadcast("");
  return evaluations_ == problem_.evaluations();
}

std::string Search::failures() const {
  if (failed_runs_ == 0) return "";
  return fmt::format("{} of {} failed, and counted as worst. The first: {}", failed_runs_, count_of(runs_, "run"),
                     first_error_);
}

void Search::require_best() const {
  if (archive_.best() == nullptr) throw Error("no setting has a score: each failed, or gave NaN for an expression");
}

void Search::take_results(const sweep::Journal& journal, std::vector<Trial>& trials) {
  const u64 seeds = problem_.model().group_size();
  std::vector<sweep::Result> results;
  journal.visit([&](const sweep::Result& result) {
    if (!result.error.empty() && failed_runs_++ == 0) first_error_ = result.error;
    hasher_.add(result.value("hash"));
    results.push_back(result);
    if (results.size() < seeds) return;
    Trial& trial = trials[result.index / seeds];
    problem_.score(trial, std::exchange(results, {}));
    archive_.offer(trial);
    hasher_.add(message_of({trial.values}));
    hasher_.add(kernels::bits_of(trial.score));
  });
  evaluations_ += trials.size();
}

void Search::note_milestone(std::vector<Trial> trials) {
  constexpr u64 most_milestones = 1000;
  const u64 gap = problem_.evaluations() / most_milestones;
  if (archive_.best() == nullptr ||
      (!history_.empty() && evaluations_ < std::min(history_.back().evaluations + gap, problem_.evaluations())))
    return;
  const auto middle = trials.begin() + std::ssize(trials) / 2;
  std::ranges::nth_element(trials, middle, &Trial::beats);
  history_.push_back({evaluations_, archive_.best()->score, middle->score});
}

void follow_search(const Problem& problem, const sweep::Machines& machines, const std::function<bool()>& carry_on) {
  const KeptBackend kept(machines);
  for (RoundSettings settings; !(settings = settings_in(machines.cluster->broadcast(""))).empty();)
    follow_campaign(problem.sweep_of(settings), kept.quiet, carry_on);
}

}  // namespace biota::host::search
