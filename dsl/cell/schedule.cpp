#include "dsl/cell/schedule.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace biota::dsl::cell {
namespace {

/// Calls `visit(input, user's lag)` for every use, with users before what they use.
template <class Visit>
void for_each_use(const Circuit& circuit, const Schedule& schedule, Visit visit) {
  for (const Signal& output : circuit.outputs) {
    if (!output.is_constant()) visit(output, schedule.output_lag);
  }
  for (int node = circuit.node_count() - 1; circuit.is_gate(node); --node) {
    if (schedule.lag[node] == Schedule::unused) continue;
    for (const Signal& input : circuit.gate_of(node).inputs) {
      if (!input.is_constant()) visit(input, schedule.lag[node]);
    }
  }
}

}  // namespace

int Schedule::carried() const { return std::accumulate(kept.begin(), kept.end(), 0); }

Schedule schedule_rows(const Circuit& circuit, int reach_y, bool keep_planes) {
  Schedule schedule{std::vector(circuit.node_count(), Schedule::unused), std::vector(circuit.node_count(), 0), reach_y};
  std::fill_n(schedule.lag.begin(), circuit.first_gate(), 0);
  if (keep_planes) std::fill_n(schedule.kept.begin() + 1, circuit.plane_count(), reach_y);
  for_each_use(circuit, schedule, [&](Signal input, int user_lag) {
    schedule.lag[input.node] = std::min(schedule.lag[input.node], user_lag - input.at.y);
  });
  for_each_use(circuit, schedule, [&](Signal input, int user_lag) {
    schedule.kept[input.node] = std::max(schedule.kept[input.node], schedule.age(input, user_lag));
  });
  return schedule;
}

int count_shifts(const Circuit& circuit, const Schedule& schedule, int phases) {
  std::set<std::array<int, 3>> shifted;
  for_each_use(circuit, schedule, [&](Signal input, int user_lag) {
    for (int place = input.at.x; place < input.at.x + phases; ++place) {
      if (place < 0 || place >= phases) shifted.insert({input.node, schedule.age(input, user_lag), place});
    }
  });
  return static_cast<int>(shifted.size());
}

}  // namespace biota::dsl::cell
