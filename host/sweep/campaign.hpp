// Many independent runs, numbered from 0: a sweep's or a tournament's. They may be done in any order, anywhere.
#pragma once

#include <atomic>

#include "host/device/backend.hpp"
#include "host/model/simulation.hpp"

namespace biota::host::sweep {

struct Result {
  u64 index = 0;
  /// Names, and values as text that reads back exactly.
  std::vector<std::pair<std::string, std::string>> values;
  /// Lines of CSV: a step, and then the statistics.
  std::string series;
  /// Empty unless the run failed.
  std::string error;

  /// Empty if it lacks one of that name.
  std::string_view value(std::string_view name) const;
};

/// Length-prefixed pieces, for the journal and for messages between ranks.
void encode(const Result& result, std::string& bytes);
/// Takes one off the front. Nothing if the bytes are cut short or damaged.
std::optional<Result> decode(std::string_view& bytes);

struct Effort {
  u64 updates = 0;
  /// Spent stepping, summed over the workers.
  double seconds = 0;
  /// Of the runs that were finished.
  u64 runs_on_gpu = 0;

  Effort& operator+=(const Effort& more) {
    return *this = {updates + more.updates, seconds + more.seconds, runs_on_gpu + more.runs_on_gpu};
  }
};

/// One worker's means of doing runs.
class Runner {
 public:
  virtual ~Runner() = default;

  /// How many runs it would do at once.
  virtual u64 batch_size() const { return 1; }
  /// A run that `stop` cuts short is left out, but its effort counts. It lets OutOfMemory
  /// through, and puts any other failure in the run's result.
  virtual std::vector<Result> run(std::span<const u64> indices, const std::atomic<bool>& stop, Effort& effort) = 0;
};

class Campaign {
 public:
  virtual ~Campaign() = default;

  virtual u64 size() const = 0;
  /// It differs between campaigns whose results would.
  virtual std::string identity() const = 0;

  /// Throws an Error for a fault of every run that shows only once one is open.
  virtual void check_on(const device::Backend& /*backend*/) const {}
  /// Opens a typical run, so that its size can be seen. Null if it fails.
  virtual std::shared_ptr<model::Simulation> open_sample(const device::Backend& backend) const = 0;
  /// Whether a Runner on that back end fills it by itself, by doing many runs at once.
  virtual bool runs_in_batches(const device::Backend& /*backend*/) const { return false; }
  virtual std::unique_ptr<Runner> runner(const device::Backend& backend) const = 0;
};

/// The first line of an error's report, as a row has room for.
std::string brief(const std::exception& error);

}  // namespace biota::host::sweep
