#include "host/automata/stability.hpp"

#include <fmt/core.h>

namespace biota::host::automata {

void Stability::observe(u64 step, const kernels::Survey& survey) {
  since_ = seen_.emplace(std::pair(survey.digest.first, survey.digest.second), step).first->second;
  period_ = step - since_;
  is_blank_ = survey.count == 0;
}

std::vector<model::Statistic> Stability::outcome() const {
  return {{"period", static_cast<i64>(period_)}, {"stable_since", is_stable() ? static_cast<i64>(since_) : -1}};
}

std::string Stability::verdict() const {
  if (!is_stable()) return "It is not stable yet.\n";
  if (period_ > 1) return fmt::format("It repeats from step {}, with period {}.\n", since_, period_);
  return fmt::format("It {} at step {}, so its period is 1.\n", is_blank_ ? "died out" : "froze", since_);
}

model::OptionSpec stability_option() {
  return {"until-stable", model::OptionSpec::Kind::flag, "",
          "Stop when the grid dies out, freezes or repeats; also for pattern"};
}

}  // namespace biota::host::automata
