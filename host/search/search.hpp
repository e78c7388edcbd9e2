// A search: rounds of settings that a strategy proposes, each run as a sweep.
#pragma once

#include "host/io/hasher.hpp"
#include "host/search/problem.hpp"
#include "host/search/strategy.hpp"
#include "host/sweep/scheduler.hpp"

namespace biota::host::search {

/// How a search stood after a round.
struct Milestone {
  u64 evaluations = 0;
  f64 best = 0;
  /// Of the round's scores.
  f64 median = 0;
};

/// Its memory does not grow with the number of evaluations.
class Search {
 public:
  /// The problem must outlive it.
  explicit Search(const Problem& problem);

  /// Goes through the rounds that the journal has, and then does the rest. `carry_on` is called several times a second,
  /// and false stops the work. It gives whether the search has come to its end.
  bool lead(sweep::Journal& journal, const sweep::Machines& machines, const std::function<bool()>& carry_on);

  const Problem& problem() const { return problem_; }
  const Archive& archive() const { return archive_; }
  /// Of whole rounds.
  u64 evaluations() const { return evaluations_; }
  /// With those of the round in hand, and of them those that the journal had.
  u64 runs() const { return runs_; }
  u64 resumed_runs() const { return resumed_runs_; }
  const sweep::Effort& effort() const { return effort_; }
  u64 failed_runs() const { return failed_runs_; }
  /// A sentence for a warning, or nothing if no run has failed.
  std::string failures() const;
  /// Throws an Error if no setting has a score.
  void require_best() const;
  /// Of every setting that was tried, its score and the states that its runs ended in.
  u64 hash() const { return hasher_.digest(); }
  /// At most about a thousand.
  const std::vector<Milestone>& history() const { return history_; }

 private:
  void take_results(const sweep::Journal& journal, std::vector<Trial>& trials);
  void note_milestone(std::vector<Trial> trials);

  const Problem& problem_;
  Archive archive_;
  std::unique_ptr<Strategy> strategy_;
  u64 evaluations_ = 0;
  u64 runs_ = 0;
  u64 resumed_runs_ = 0;
  sweep::Effort effort_;
  u64 failed_runs_ = 0;
  std::string first_error_;
  io::Hasher hasher_;
  std::vector<Milestone> history_;
};

/// For every rank but the first. It returns when the first has no more rounds to give.
void follow_search(const Problem& problem, const sweep::Machines& machines, const std::function<bool()>& carry_on);

}  // namespace biota::host::search
