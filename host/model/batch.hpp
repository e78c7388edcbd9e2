// Runs that differ only in their seeds, advanced as one. A language offers it where that is much faster.
#pragma once

#include "host/model/simulation.hpp"

namespace biota::host::model {

/// Each run's results are those of a Simulation with its seed.
class Batch {
 public:
  virtual ~Batch() = default;

  virtual u64 capacity() const = 0;
  /// Replaces any earlier runs. False if these cannot be a batch after all.
  virtual bool start(std::span<const u64> seeds) = 0;

  virtual u64 step() const = 0;
  /// Of one run.
  virtual u64 updates_per_step() const = 0;
  virtual void advance(u64 steps) = 0;

  virtual std::vector<Statistic> statistics(u64 run) = 0;
  virtual u64 hash(u64 run) = 0;
};

}  // namespace biota::host::model
