// Scores a caller's genomes on whichever device is faster. To the tuner, each genome is a step.
#pragma once

#include "host/evolu/device_scorer.hpp"
#include "host/tuning/tuner.hpp"

namespace biota::host::evolu {

/// The language and the tests must outlive it.
class BatchScorer final : private tuning::Stepping, private tuning::Tunable {
 public:
  /// It is placed for a first batch of that many.
  BatchScorer(const Language& language, const Tests& tests, const device::Backend& backend, u64 count);

  /// The genomes must fit the kernels.
  std::vector<i64> score(std::span<const Genome> genomes);
  std::vector<u8> trace(const Genome& genome) { return scorer_->trace(genome); }

 private:
  u64 step() const override { return scored_; }
  u64 updates() const override { return scored_; }
  u64 stride() const override;
  tuning::Tunable* tunable() override { return this; }
  void take_steps(u64 steps) override;
  tuning::Job job() const override;
  void adopt(const tuning::Placement& next) override;

  const Language& language_;
  const Tests& tests_;
  std::unique_ptr<DeviceScorer> scorer_;
  tuning::Tuner tuner_{*this};
  u64 scored_ = 0;
  /// The batch in hand, and the scores of its start.
  std::span<const Genome> batch_;
  std::vector<i64> scores_;
};

}  // namespace biota::host::evolu
