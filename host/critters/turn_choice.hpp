// Which way to take a step's turns. It changes the speed and nothing else.
#pragma once

#include <optional>

#include "dsl/critter/emit.hpp"
#include "host/tuning/tunable.hpp"

namespace biota::host::critters {

using dsl::critter::TurnMethod;

/// By TurnMethod.
inline const std::vector<std::string> turn_method_names{"in-order", "helped", "parallel"};

struct TurnChoice {
  /// By the user.
  std::optional<TurnMethod> asked;
  /// Nearly all the critters run native code that does not smell, which takes less time than to hear of it from another
  /// core.
  bool has_light_rules = false;

  /// What was asked for, or else what the tuner has chosen, or else by rule.
  TurnMethod method(const tuning::Placement& where, u64 critters) const;
  tuning::Knob knob(const tuning::Placement& where, u64 critters) const;
};

}  // namespace biota::host::critters
