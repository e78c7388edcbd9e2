// What every genetic algorithm shares: generations, scores, the record, the rule for stopping, and a checkpoint's head.
#pragma once

#include "host/model/language.hpp"

namespace biota::host::model {

class Evolving : public Simulation {
 public:
  u64 seed() const final { return seed_; }
  u64 step() const final { return generation_; }
  u64 updates() const final { return updates_; }
  bool has_reached_goal() const override { return goal_ && record_ && *record_ >= *goal_; }
  bool has_goal() const override { return goal_.has_value(); }
  std::string progress() const final;

  std::vector<Statistic> statistics() override;
  bool has_statistics() const final { return record_.has_value(); }

 protected:
  Evolving(Source source, Settings settings, const Request& request);

  const Source& source() const { return source_; }
  const Settings& settings() const { return settings_; }

  /// Makes generation `step() + 1`, and calls the next two.
  virtual void run_generation() = 0;
  void count_generation(u64 updates);
  /// True if the best is a new record.
  bool record_scores(i64 best, i64 average);

  i64 average() const { return average_; }
  i64 global_best() const { return record_.value_or(0); }
  u64 record_generation() const { return record_generation_; }

  /// The program, as `read_saved_program` reads it, then the seed and the generation, as `restore_head` does.
  void save_head(io::CheckpointWriter& checkpoint) const;
  void restore_head(io::CheckpointReader& checkpoint, std::optional<u64> new_seed);
  void restore_record(i64 score, u64 generation);

 private:
  void take_steps(u64 steps) final;

  Source source_;
  Settings settings_;
  u64 seed_;
  std::optional<i32> goal_;
  u64 generation_ = 0;
  u64 updates_ = 0;
  i64 best_ = 0;
  i64 average_ = 0;
  std::optional<i64> record_;
  u64 record_generation_ = 0;
};

/// `--until-fitness` and `--best`.
std::vector<OptionSpec> evolving_options();

}  // namespace biota::host::model
