// A condition on a model's statistics, as `--until` takes one.
//
// It has numbers, the names of statistics, `step`, `+ - * / %`, comparisons, `! && ||`, brackets, `abs`, `min` and
// `max`. Its numbers are all floats.
#pragma once

#include <span>
#include <vector>

#include "base/source.hpp"
#include "host/model/statistic.hpp"

namespace biota::host::model {

class Condition {
 public:
  /// Messages call it `option`. Throws a UsageError, with the place, if the text is faulty.
  Condition(const std::string& option, const std::string& text);

  const std::string& text() const { return source_.text(); }

  /// Throws a UsageError, which lists the statistics, if it names any other.
  bool holds(u64 step, std::span<const Statistic> statistics) const;

 private:
  class Parser;

  /// It takes its operands from a stack, and leaves its result there. True is 1.
  struct Instruction {
    f64 (*operation)(f64, f64) = nullptr;
    int operands = 0;
    f64 number = 0;
    /// If it is not empty, where the name is whose value this gives.
    Span name;
  };

  f64 value_of(Span name, u64 step, std::span<const Statistic> statistics) const;

  Source source_;
  std::vector<Instruction> program_;
};

/// When to stop a run.
struct Until {
  /// The steps of such a run, if neither the user nor the model's file gives a count.
  static constexpr u64 patience = 100'000;

  Condition condition;
  /// It is tested at each step that is a multiple of this.
  u64 every = 1;

  /// For a run's outcome.
  static Statistic outcome(bool is_met) { return {"until_met", i64{is_met ? 1 : 0}}; }
};

}  // namespace biota::host::model
