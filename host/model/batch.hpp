// Runs of one program with settings and seeds of their own, advanced as one. A language offers it where that is much
// faster.
#pragma once

#include "host/model/simulation.hpp"

namespace biota::host::model {

struct Request;

/// Each run's results are those of a Simulation that was started with its request.
class Batch {
 public:
  virtual ~Batch() = default;

  virtual u64 capacity() const = 0;
  /// Replaces any earlier runs by as many of the first of these as can go together, and gives how many. It takes none
  /// if they are fewer than `least` and would need new kernels. A run that is faulty cannot go with any.
  virtual u64 start(std::span<const Request> requests, u64 least) = 0;

  virtual u64 step() const = 0;
  /// Of one run.
  virtual u64 updates_per_step() const = 0;
  virtual void advance(u64 steps) = 0;

  virtual std::vector<Statistic> statistics(u64 run) = 0;
  virtual u64 hash(u64 run) = 0;
  /// They are good until the next `start`.
  virtual std::unique_ptr<Fields> fields(u64 run) = 0;
};

}  // namespace biota::host::model
