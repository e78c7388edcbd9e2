#include "dsl/rules/interpreter.hpp"

#include <algorithm>
#include <bit>

#include "dsl/rules/marked_rules.hpp"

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
    for (i32 x = run.first_x; x <= run.last_x; ++x) {
      const int state = state_at({x, run.y});
      const int usual = state == 1 ? 1 : 0;
      count += run.whole_weight() * (rule.state_weights.empty() ? usual : rule.state_weights[state]);
    }
  }
  const CountRule::Ranges& ranges = state_at({}) == 0 ? rule.birth : rule.survival;
  const auto holds = [&](const std::pair<i32, i32>& range) { return count >= range.first && count <= range.second; };
  return after_life_or_death(state_at({}), std::any_of(ranges.begin(), ranges.end(), holds), states);
}

/// `seen` is the set of the neighbours' states.
int newborn_state(int own, i32 seen) {
  if (own == 4 || own == 8) return own - 1;
  const auto colours = static_cast<u32>(seen & marks::colours);
  // The mark that leaves no trail takes the trail from a colour that has one, and the other mark gives it one.
  const i32 other_mark = (colours & marks::with_own_trail) != 0 ? 3 : 7;
  if (std::has_single_bit(colours) && (seen & marks::of({1, 5, other_mark})) == 0) return std::countr_zero(colours);
  const bool has_trail = (seen & (marks::of({1, 3, 5}) | marks::with_own_trail)) != 0;
  return !has_trail && (seen & marks::alive) != 0 ? marks::first_without_trail : 1;
}

int apply_rule(const MarkedRule& rule, int /*states*/, const StateAt& state_at) {
  int block = 0;
  i32 seen = 0;
  for (int bit = 0; bit < 9; ++bit) {
    const int state = state_at(MapRule::offset_of(bit));
    block |= state % 2 << bit;
    seen |= static_cast<i32>(rule.plain.neighbours >> bit & 1) << state;
  }
  const int own = state_at({});
  const bool is_by_wall = (seen & marks::of({marks::wall})) != 0;
  if (own == marks::wall) return own;
  if (is_by_wall && (own == 7 || own == 8 || own >= marks::first_without_trail)) return 0;
  if (own % 2 == 1) {
    if (rule.plain.lives[block] && !is_by_wall) return own;
    if (own >= marks::first_without_trail) return 0;
    return own == 5 ? 4 : own + 1;
  }
  if (rule.plain.lives[block]) return newborn_state(own, seen);
  for (const marks::LabelChange& change : marks::label_changes) {
    if (own == change.from && (seen & change.beside) != 0) return change.to;
  }
  return own == marks::vanishing_label ? 0 : own;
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
