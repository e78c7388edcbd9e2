// Choice by measurement. While a model runs, the tuner tries another device and then each knob's other values, one at a
// time, and goes on with whichever is faster. No step is taken twice, since every choice gives the same result.
#pragma once

#include "host/tuning/budget.hpp"
#include "host/tuning/findings.hpp"

namespace biota::host::tuning {

/// What a tuner needs of a model.
class Stepping {
 public:
  virtual ~Stepping() = default;

  virtual u64 step() const = 0;
  /// The work done since it was opened: cells x steps, critter turns, and so on.
  virtual u64 updates() const = 0;
  /// Steps are at their fastest in multiples of this.
  virtual u64 stride() const { return 1; }
  /// Once it is true, no more steps are taken.
  virtual bool has_reached_goal() const { return false; }
  /// Whether it could reach one, and so end sooner than it was asked to.
  virtual bool has_goal() const { return false; }
  /// Null on the reference. It is good until the model is next edited.
  virtual Tunable* tunable() { return nullptr; }

 private:
  friend class Tuner;
  /// Returns when the device has finished.
  virtual void take_steps(u64 steps) = 0;
};

/// For summaries.
struct Decision {
  /// The value of each knob.
  std::vector<std::pair<std::string, std::string>> choices;
  /// default, remembered or measured.
  std::string_view basis;
  int trials = 0;
  /// That tuning has cost.
  double seconds = 0;
};

class Tuner {
 public:
  /// The model must outlive it.
  explicit Tuner(Stepping& model) : model_(model) {}

  /// That many steps are about to be asked for, so tuning can start early in a long run.
  void expect(u64 steps) { budget_.expect(may_end_early() ? 0 : steps, false); }
  /// Likewise, and the run ends after them.
  void expect_last(u64 steps) { budget_.expect(may_end_early() ? 0 : steps, !may_end_early()); }
  /// The run may be stopped at any step, as if the model had a goal.
  void allow_early_end() { may_be_stopped_ = true; }
  void advance(u64 steps);

  Decision decision() const;
  /// Whether nothing is left to try.
  bool has_finished() const;

 private:
  struct Candidate {
    /// As in Findings::tried, or empty for the other device.
    std::string name;
    Settings choices;
    /// To change to it or back. It is an estimate until a change has been timed.
    double seconds = 0;
  };

  bool may_end_early() const { return may_be_stopped_ || model_.has_goal(); }
  double now() const { return model_.tunable()->backend().tuning.now(); }
  void follow_job(Tunable& tunable);
  std::vector<Candidate> candidates(const Tunable& tunable) const;
  bool can_afford(const Candidate& candidate) const;
  void begin_trial(Tunable& tunable);
  void end_lap(Tunable& tunable);
  /// False if the move failed.
  bool move(Tunable& tunable, const Placement& placement);
  void conclude(const Tunable& tunable);

  Stepping& model_;
  Budget budget_;
  /// As it was when `findings_` were recalled.
  std::optional<Job> job_;
  Findings findings_;
  bool may_be_stopped_ = false;
  bool was_remembered_ = false;
  bool has_tried_other_device_ = false;
  /// How many times faster its trials have made the run.
  double gain_ = 1;
  /// False once the times may mislead another run, as those of steps that come fewer than a stride at a time would.
  bool is_worth_remembering_ = true;
  /// The elapsed time at which to look for another candidate.
  double next_look_ = 0;
  std::optional<Trial> trial_;
  Candidate candidate_;
  int trials_ = 0;
};

}  // namespace biota::host::tuning
