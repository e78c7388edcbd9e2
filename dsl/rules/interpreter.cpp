#include "dsl/rules/interpreter.hpp"

#include <algorithm>

namespace biota::dsl::rules {
namespace {

using StateAt = std::function<int(Offset)>;

int after_life_or_death(int own, bool lives, int states) {
  if (own <= 1 && lives) return 1;
  return own == 0 ? 0 : (own + 1) % states;
}

int apply_rule(const MapRule& rule, int states, const StateAt& state_at) {
  int block = 0;
  for (int bit = 0; bit < 9; ++bit) block |= state_at(MapRule::offset_of(bit)) == 1 ? 1 << bit : 0;
  return after_life_or_death(state_at({}), rule.lives[block], states);
}

int apply_rule(const CountRule& rule, int states, const StateAt& state_at) {
  int count = 0;
  for (const CountRule::Run& run : rule.runs) {
    for (i32 x = run.first_x; x <= run.last_x; ++x) count += state_at({x, run.y}) == 1 ? 1 : 0;
  }
  const CountRule::Ranges& ranges = state_at({}) == 0 ? rule.birth : rule.survival;
  const auto holds = [&](const std::pair<i32, i32>& range) { return count >= range.first && count <= range.second; };
  return after_life_or_death(state_at({}), std::any_of(ranges.begin(), ranges.end(), holds), states);
}

int apply_rule(const TableRule& rule, int /*states*/, const StateAt& state_at) {
  std::array<int, 9> seen{};
  std::transform(rule.inputs.begin(), rule.inputs.end(), seen.begin(), state_at);
  for (const TableRule::Transition& transition : rule.transitions) {
    std::size_t matched = 0;
    while (matched < rule.inputs.size() && rule.sets[transition.accepted[matched]][seen[matched]]) ++matched;
    if (matched == rule.inputs.size()) return transition.result;
  }
  return seen[0];
}

int apply_rule(const TreeRule& rule, int states, const StateAt& state_at) {
  int node = 0;
  for (std::size_t level = 0; level < rule.levels.size(); ++level)
    node = rule.levels[level][node * states + state_at(rule.inputs[level])];
  return node;
}

}  // namespace

int next_state(const Rule& rule, const StateAt& state_at) {
  return std::visit([&](const auto& transition) { return apply_rule(transition, rule.states, state_at); },
                    rule.transition);
}

bool is_quiescent(const Rule& rule) {
  return next_state(rule, [](Offset /*at*/) { return 0; }) == 0;
}

}  // namespace biota::dsl::rules
