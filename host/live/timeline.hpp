// The past of a live model: what was done to it, in what order, and at which steps.
//
// A run is deterministic, so any state that it has had can be made again from an earlier snapshot, by taking the same
// steps and making the same changes. A *leg* is one change and the steps that followed it. A change is made at some
// step of an earlier leg, its *origin*, so the legs form a tree. A *start*, such as a reset, begins a new run.
//
// The legs are also listed in the order in which they were made. Undo and redo move the end of that list, and the
// *line* leads from the start of a run to the last leg before that end. The model is always somewhere on the line.
// So a change that is made in the past cuts off a future, and undoing it brings that future back.
#pragma once

#include "host/live/recipe.hpp"
#include "host/live/series.hpp"
#include "host/live/shelf.hpp"
#include "host/live/status.hpp"

namespace biota::host::live {

struct Change {
  /// For people.
  std::string name;
  /// In force after it.
  std::shared_ptr<const Setup> setup;
  /// Makes it again. A start has none.
  std::function<void(std::unique_ptr<model::Simulation>&)> repeat;
  /// It is undone with the one before, as a part of one stroke or one drag.
  bool continues = false;
  /// About the memory that it holds.
  u64 bytes = 0;
};

class Timeline {
 public:
  /// Is given a snapshot, and the setup that goes with it.
  using Restorer = std::function<void(const model::Snapshot&, const std::shared_ptr<const Setup>&)>;

  /// With a budget of 0 it keeps only the present.
  explicit Timeline(u64 budget) : shelf_(budget) {}

  // What happens to the model.
  void start(Change change, const BigInt& step);
  void record(Change change, double seconds);
  void note_steps(const BigInt& step, double seconds);
  /// Takes one if the run has just started, or if enough has happened since the last. Throws an Error if a run's first
  /// cannot be kept.
  void keep_snapshot_if_due(const Shelf::Taker& take);
  /// Those of the whole line. They are added only at its end.
  void add_statistics(u64 step, const std::vector<model::Statistic>& statistics);
  const Series& series() const { return series_; }

  // These set a goal, and restore the snapshot that is the quickest way to it, unless the model is nearer. `lead` is
  // how many steps before the goal should be taken again. If they throw, nothing has changed.
  /// The step is as it was last, after any changes at it.
  void rewind(const BigInt& step, u64 lead, const Restorer& restore);
  /// Takes back that many changes, or for a negative count, makes them again.
  void undo(i64 count, u64 lead, const Restorer& restore);

  bool has_goal() const { return goal_.has_value(); }
  void drop_goal() { goal_.reset(); }
  /// The change that comes next on the line, if it was made at this very step. Follow it with `note_repeated`.
  const Change* change_due() const;
  void note_repeated(double seconds);
  /// The steps to the goal or to the next change, whichever is nearer. Nothing if there is neither.
  std::optional<BigInt> steps_allowed() const;

  /// The numbers of the changes that have led to the present, from the start of its run. No number is used twice.
  std::vector<u64> changes_in_effect() const;
  u64 latest_in_effect() const { return line_.at(place_)->number; }
  bool is_kept() const { return shelf_.budget() > 0; }
  Past past() const;
  /// {"marks": the steps of the line's changes; "done", "undone": the nearest that can be undone and redone, each
  /// with its "name" and "step"}.
  Json to_json() const;

 private:
  struct Leg;

  struct Moment {
    Leg* leg = nullptr;
    BigInt step;
  };

  struct Leg {
    u64 number = 0;
    Change change;
    /// It has no leg if this is the earliest that is remembered.
    Moment origin;
    BigInt first;
    /// The furthest that it has been run.
    BigInt last;
    /// For the first leg of an undo: where the model was when it was undone, and the statistics of the other line.
    Moment left_at;
    std::optional<Series> other_series;

    bool is_start() const { return !change.repeat; }
  };

  void add_leg(Change change, const Moment& origin, const BigInt& step);
  void trace_line();
  /// Its place on the line. Nothing if the moment is not on it.
  std::optional<std::size_t> place_of(u64 leg, const BigInt& step) const;
  Shelf::Locator locator() const;
  /// These give where the model should then be.
  Moment undo_one(const Moment& from);
  Moment redo_one();
  void head_for(const Moment& goal, const Moment& from, u64 lead, const Restorer& restore);
  void drop_goal_if_reached();
  void forget_untouched_runs();
  Moment present() const { return {line_.at(place_), step_}; }

  std::vector<std::unique_ptr<Leg>> legs_;
  /// The rest have been undone.
  std::size_t done_ = 0;
  u64 next_number_ = 1;
  std::vector<Leg*> line_;
  /// Where the model is: its leg's place on the line, its step, and the seconds that it takes to get there from the
  /// start of the run.
  std::size_t place_ = 0;
  BigInt step_;
  double work_ = 0;
  std::optional<Moment> goal_;
  bool needs_first_snapshot_ = false;
  u64 version_ = 0;
  Series series_;
  Shelf shelf_;
};

}  // namespace biota::host::live
