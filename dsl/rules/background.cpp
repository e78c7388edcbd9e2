#include "dsl/rules/background.hpp"

#include <algorithm>

#include "dsl/rules/interpreter.hpp"

namespace biota::dsl::rules {
namespace {

/// The counts from `least` to `most` that are in none of the ranges.
CountRule::Ranges other_counts(CountRule::Ranges ranges, i32 least, i32 most) {
  std::ranges::sort(ranges);
  CountRule::Ranges others;
  for (const auto& [low, high] : ranges) {
    if (least < low && least <= most) others.emplace_back(least, std::min(low - 1, most));
    least = std::max(least, high + 1);
  }
  if (least <= most) others.emplace_back(least, most);
  return others;
}

CountRule inverted(CountRule rule, bool inverts_input, bool inverts_output) {
  const i32 live_weight = rule.state_weights.empty() ? 1 : rule.state_weights[1];
  i32 widest = 0;
  for (const CountRule::Run& run : rule.runs) widest += std::abs(live_weight * run.cells() * run.whole_weight());
  const i32 total = live_weight * rule.total_weight();
  if (inverts_input) std::swap(rule.birth, rule.survival);
  for (CountRule::Ranges* ranges : {&rule.birth, &rule.survival}) {
    for (auto& range : *ranges) range = inverts_input ? std::pair(total - range.second, total - range.first) : range;
    if (inverts_output) *ranges = other_counts(*ranges, -widest, widest);
  }
  return rule;
}

Rule inverted(Rule rule, bool inverts_input, bool inverts_output) {
  if (const auto* counting = std::get_if<CountRule>(&rule.transition)) {
    rule.transition = inverted(*counting, inverts_input, inverts_output);
    return rule;
  }
  MapRule map;
  for (int block = 0; block < 512; ++block) {
    const auto state_at = [&](Offset at) { return (block >> (3 * at.y + 4 - at.x) & 1) ^ (inverts_input ? 1 : 0); };
    map.lives[block] = (next_state(rule, state_at) == 1) != inverts_output;
  }
  rule.transition = map;
  return rule;
}

}  // namespace

Background background_under(const Rule& rule) {
  if (is_quiescent(rule)) return Background::dead;
  return next_state(rule, [](Offset /*at*/) { return 1; }) == 1 ? Background::alive : Background::blinking;
}

std::vector<Rule> phases_of(const Rule& rule, Background background) {
  if (background == Background::dead) return {rule};
  if (background == Background::alive) return {inverted(rule, true, true)};
  return {inverted(rule, false, true), inverted(rule, true, false)};
}

}  // namespace biota::dsl::rules
