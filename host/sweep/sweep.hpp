// One model, for every combination of some values and several seeds.
#pragma once

#include <atomic>

#include "host/languages/languages.hpp"
#include "host/sweep/campaign.hpp"
#include "host/sweep/parameters.hpp"

namespace biota::host::sweep {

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
};

/// A result has `step`, `hash`, the statistics and the outcome.
class Sweep final : public Campaign {
 public:
  /// Throws an Error if the model is faulty whatever the setting.
  explicit Sweep(SweepPlan plan);

  u64 size() const override { return combinations_.size() * plan_.seeds; }
  u64 group_size() const override { return plan_.seeds; }
  std::string identity() const override { return identity_; }

  std::shared_ptr<model::Simulation> open_sample(const device::Backend& backend) const override;
  void check_on(const device::Backend& backend) const override;
  bool runs_in_batches(const device::Backend& backend) const override { return batch_for(0, backend) != nullptr; }
  std::unique_ptr<Runner> runner(const device::Backend& backend) const override;

  const SweepPlan& plan() const { return plan_; }
  const model::Language& language() const { return *language_; }
  const Combinations& combinations() const { return combinations_; }
  u64 seed_of(u64 index) const {
    if (!plan_.listed_seeds.empty()) return plan_.listed_seeds[index % plan_.seeds];
    return plan_.request.seed.value_or(model::Request::default_seed) + index % plan_.seeds;
  }

  std::unique_ptr<model::Simulation> open(u64 index, const device::Backend& backend) const;
  /// For the seeds of a setting. Null if they must run one by one.
  std::unique_ptr<model::Batch> batch_for(u64 setting, const device::Backend& backend) const;

 private:
  model::Request request_for(u64 index) const;
  /// Without the condition of `--until`.
  std::unique_ptr<model::Simulation> open_plain(u64 index, const device::Backend& backend) const;

  SweepPlan plan_;
  Combinations combinations_;
  const model::Language* language_ = nullptr;
  /// Nothing for a checkpoint.
  std::optional<Source> source_;
  std::string identity_;
  std::shared_ptr<std::atomic<bool>> has_warned_ = std::make_shared<std::atomic<bool>>(false);
};

}  // namespace biota::host::sweep
