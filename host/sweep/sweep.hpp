// One model, for every combination of some values and several seeds.
#pragma once

#include <atomic>
#include <set>

#include "host/languages/languages.hpp"
#include "host/run/recorder.hpp"
#include "host/sweep/campaign.hpp"
#include "host/sweep/parameters.hpp"

namespace biota::host::sweep {

/// Statistics become means over the looks from a step on.
struct Averaging {
  u64 first_step = 0;
  /// Steps between looks.
  u64 every = 1;
};

struct SweepPlan {
  /// Empty if `text` is the program, or an option stands in for it.
  std::filesystem::path file;
  std::optional<Source> text;
  std::optional<std::string> language;
  /// Its seed is the first.
  model::Request request;
  std::vector<Parameter> parameters;
  u64 seeds = 1;
  std::optional<u64> steps;
  /// Steps between the rows of a time series, or 0 for none.
  u64 every = 0;
  /// If there are any, these are the seeds, in place of those that count up.
  std::vector<u64> listed_seeds;
  /// If there is one, the values are taken side by side, for that many settings.
  std::optional<u64> side_by_side;
  /// Each run has the next of the listed seeds, and there is one run of each setting.
  bool lists_a_seed_for_each = false;
  std::optional<Averaging> averaging;
};

/// Gives what records a run of that number and that many steps. Any thread may call it.
using RecorderMaker =
    std::function<std::vector<std::unique_ptr<run::Recorder>>(u64 index, model::Simulation&, u64 steps)>;

/// A result has `step`, `hash`, the statistics and the outcome.
class Sweep final : public Campaign {
 public:
  /// Throws an Error if the model is faulty whatever the setting.
  explicit Sweep(SweepPlan plan);
  /// The same model and seeds for that many other settings. It has the same parameters, side by side, and reads no
  /// file again.
  Sweep with_values(std::vector<Parameter> parameters, u64 count) const;
  Sweep with_first_seed() const;
  /// Gives each run recorders. `recorded` differs if what they write would.
  void record(RecorderMaker recorders, std::string_view recorded);
  bool is_recorded() const { return recorders_ != nullptr; }
  std::vector<std::unique_ptr<run::Recorder>> recorders_for(u64 index, model::Simulation& simulation, u64 steps) const {
    return recorders_ ? recorders_(index, simulation, steps) : std::vector<std::unique_ptr<run::Recorder>>();
  }

  u64 size() const override { return combinations_.size() * plan_.seeds; }
  /// Runs form groups of this many, within which they differ only by seed.
  u64 group_size() const { return plan_.seeds; }
  std::string identity() const override { return identity_; }

  std::shared_ptr<model::Simulation> open_sample(const device::Backend& backend) const override;
  void check_on(const device::Backend& backend) const override;
  bool runs_in_batches(const device::Backend& backend) const override { return sample_batch(backend) != nullptr; }
  /// The first few runs, or null if they cannot go together.
  std::unique_ptr<model::Batch> sample_batch(const device::Backend& backend) const;
  std::unique_ptr<Runner> runner(const device::Backend& backend) const override;

  const SweepPlan& plan() const { return plan_; }
  const model::Language& language() const { return *language_; }
  const Combinations& combinations() const { return combinations_; }
  u64 seed_of(u64 index) const {
    if (!plan_.listed_seeds.empty()) return plan_.listed_seeds[index % plan_.listed_seeds.size()];
    return plan_.request.seed.value_or(model::Request::default_seed) + index % plan_.seeds;
  }

  std::unique_ptr<model::Simulation> open(u64 index, const device::Backend& backend) const;
  /// It has no sinks, and no condition.
  model::Request request_for(u64 index) const;

  /// Starts as many of the first of those runs as go together, and gives how many. It makes the batch if that is null.
  u64 start_batch(std::unique_ptr<model::Batch>& batch, std::span<const u64> indices,
                  const device::Backend& backend) const;
  /// How many runs a batch on that back end holds, if runs like the first can be one.
  std::optional<u64> batch_capacity(const device::Backend& backend) const;

 private:
  /// Without the condition of `--until`.
  std::unique_ptr<model::Simulation> open_plain(u64 index, const device::Backend& backend) const;
  /// Null if runs like that one must go one by one.
  std::unique_ptr<model::Batch> batch_for(u64 index, const device::Backend& backend) const;

  SweepPlan plan_;
  Combinations combinations_;
  const model::Language* language_ = nullptr;
  /// Nothing for a checkpoint.
  std::optional<Source> source_;
  /// The parameters that are options.
  std::set<std::string> options_;
  RecorderMaker recorders_;
  std::string identity_;
  std::shared_ptr<std::atomic<bool>> has_warned_ = std::make_shared<std::atomic<bool>>(false);
};

}  // namespace biota::host::sweep
