// An expression over a model's statistics, as `--until` and `--maximise` take one.
//
// It has numbers, the names of statistics, `step`, `+ - * / %`, comparisons, `! && ||`, brackets, `abs`, `min` and
// `max`. Its numbers are all floats.
#pragma once

#include <span>
#include <vector>

#include "base/source.hpp"
#include "host/model/statistic.hpp"

namespace biota::host::model {

class Expression {
 public:
  /// A condition can serve as a number, which is 1 if it holds and 0 if not.
  enum class Use { condition, number };

  /// Messages call it `option`. Throws a UsageError, with the place, if the text is faulty.
  Expression(const std::string& option, const std::string& text, Use use = Use::condition);

  const std::string& text() const { return source_.text(); }

  /// Throws a UsageError, which lists the statistics, if it names any other.
  f64 value(u64 step, std::span<const Statistic> statistics) const;
  bool holds(u64 step, std::span<const Statistic> statistics) const { return value(step, statistics) != 0; }
  /// Those that it uses.
  std::vector<std::string> names() const;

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

}  // namespace biota::host::model
