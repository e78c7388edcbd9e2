// `--until`.
#pragma once

#include "host/model/expression.hpp"

namespace biota::host::model {

/// When to stop a run.
struct Until {
  /// The steps of such a run, if neither the user nor the model's file gives a count.
  static constexpr u64 patience = 100'000;

  Expression condition;
  /// It is tested at each step that is a multiple of this.
  u64 every = 1;

  /// For a run's outcome.
  static Statistic outcome(bool is_met) { return {"until_met", i64{is_met ? 1 : 0}}; }
};

}  // namespace biota::host::model
