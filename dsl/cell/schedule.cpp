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

KeptColumns kept_by_column(const Pipeline& pipeline, bool keep_planes) {
  const Circuit& circuit = pipeline.circuit;
  const Schedule& schedule = pipeline.schedule;
  KeptColumns kept(circuit.node_count());
  const auto use = [&](Signal input, int user_lag, int user_column) {
    if (input.is_constant()) return;
    int& rows = kept[input.node][user_column + input.at.x];
    rows = std::max(rows, schedule.age(input, user_lag));
  };
  for (int plane = 0; plane < circuit.plane_count(); ++plane) {
    use(circuit.outputs[plane], schedule.output_lag, 0);
    if (keep_planes) use(Circuit::plane(plane, {}), schedule.output_lag, 0);
  }
  for (int node = circuit.node_count() - 1; circuit.is_gate(node); --node) {
    for (const auto& [column, rows] : kept[node]) {
      for (const Signal input : circuit.gate_of(node).inputs) use(input, schedule.lag[node], column);
    }
  }
  return kept;
}

RowWork work_in_one_loop(const Pipeline& pipeline, int phases) {
  const Circuit& circuit = pipeline.circuit;
  const Schedule& schedule = pipeline.schedule;
  std::set<std::array<int, 3>> shifted;
  for_each_use(circuit, schedule, [&](Signal input, int user_lag) {
    for (int place = input.at.x; place < input.at.x + phases; ++place) {
      if (place < 0 || place >= phases) shifted.insert({input.node, schedule.age(input, user_lag), place});
    }
  });
  return {.gates = phases * circuit.gate_count(),
          .shifts = static_cast<int>(shifted.size()),
          .stores = phases * circuit.plane_count(),
          .live_words = phases * (circuit.plane_count() + schedule.carried())};
}

RowWork work_by_phase(const Pipeline& pipeline, int phases) {
  const Circuit& circuit = pipeline.circuit;
  RowWork work{.loops = phases, .stores = phases * circuit.plane_count(), .live_words = circuit.plane_count()};
  const KeptColumns kept = kept_by_column(pipeline, false);
  for (int node = 1; node < circuit.node_count(); ++node) {
    for (const auto& [column, rows] : kept[node]) {
      work.live_words += rows;
      if (circuit.is_gate(node)) {
        work.gates += phases;
      } else {
        work.shifts += std::min(std::abs(column), phases);
      }
    }
  }
  return work;
}

}  // namespace biota::dsl::cell
