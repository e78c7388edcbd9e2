// Rules with B0 on a plane without an edge, where empty space comes alive.
//
// What is stored is the cells that differ from the background. They follow a rule of their own, under which empty
// space stays empty, or two such rules in turn if the background blinks.
#pragma once

#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

enum class Background {
  dead,
  /// At every step, the first too, as in Golly.
  alive,
  /// Alive at odd steps.
  blinking
};

/// For a rule of two states.
Background background_under(const Rule& rule);

inline bool is_alive_at(Background background, u64 step) {
  return background == Background::alive || (background == Background::blinking && step % 2 == 1);
}

/// The rule for the cells that differ from the background, or those for an even and an odd step.
std::vector<Rule> phases_of(const Rule& rule, Background background);

}  // namespace biota::dsl::rules
