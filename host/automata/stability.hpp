// Notices when an automaton returns to an earlier state.
#pragma once

#include <map>

#include "host/automata/engine.hpp"
#include "host/model/language.hpp"

namespace biota::host::automata {

class Stability {
 public:
  /// It must be told of every generation.
  void observe(u64 step, const kernels::Survey& survey);

  bool is_stable() const { return period_ > 0; }
  /// `period` and `stable_since`, which are 0 and -1 until it is stable.
  std::vector<model::Statistic> outcome() const;
  /// A sentence.
  std::string verdict() const;

 private:
  /// The step of each digest. With 128 bits, a false match is not to be expected in any number of runs.
  std::map<std::pair<u64, u64>, u64> seen_;
  u64 period_ = 0;
  u64 since_ = 0;
  bool is_blank_ = false;
};

/// `--until-stable`.
model::OptionSpec stability_option();

}  // namespace biota::host::automata
