#include "host/automata/cell_measures.hpp"

#include <cmath>

#include "host/automata/block_entropy.hpp"

namespace biota::host::automata {
namespace {

using model::Measure;

/// Drift is measured over at least this many steps, from a multiple of it. A shorter time would take the wobble of an
/// oscillator for movement, and in a longer one a fast ship could get half way round a small torus.
constexpr u64 drift_steps = 24;

}  // namespace

std::optional<CellMeasures> CellMeasures::requested(const model::Request& request, Wrapping wrapping) {
  model::Measures groups = model::requested_measures(
      request, {Measure::activity, Measure::entropy, Measure::edges, Measure::centre, Measure::drift});
  return groups.empty() ? std::nullopt : std::optional(CellMeasures(std::move(groups), wrapping));
}

Figure CellMeasures::figure_of(FieldGrid& grid) const {
  const auto [rows, corner] = grid.listing();
  return {*rows, corner, wrapping_};
}

u64 CellMeasures::prepare(FieldGrid& grid, u64 step, u64 steps) {
  const bool is_first = !std::exchange(has_started_, true);
  u64 unseen = steps;
  if (groups_.contains(Measure::drift)) {
    if (steps < 2 * drift_steps && (is_first || step % drift_steps == 0)) {
      centres_[step] = figure_of(grid).centre();
      if (centres_.size() > 2) centres_.erase(centres_.begin());
    }
    const u64 first_wanted = step + 1 + steps - std::min(steps, 2 * drift_steps);
    unseen = std::min(unseen, (first_wanted + drift_steps - 1) / drift_steps * drift_steps - step);
  }
  if (!groups_.contains(Measure::activity)) return unseen;
  if (steps == 1) previous_ = figure_of(grid);
  return std::clamp<u64>(steps - 1, 1, unseen);
}

std::array<f64, 2> CellMeasures::drift_to(const Figure& now, u64 step) const {
  if (centres_.empty()) return {kernels::not_a_number(), kernels::not_a_number()};
  const auto& [since, from] = centres_.rbegin()->first + drift_steps <= step ? *centres_.rbegin() : *centres_.begin();
  const auto [x, y] = now.way_from(from, now.centre());
  return {x / static_cast<f64>(step - since), y / static_cast<f64>(step - since)};
}

void CellMeasures::add_to(std::vector<model::Statistic>& statistics, FieldGrid& grid, u64 step) const {
  // There is one NaN.
  const auto add = [&](std::string_view name, f64 value) {
    model::add_statistic(statistics, name, Value::of(value).as_float());
  };
  const Figure now = figure_of(grid);
  if (groups_.contains(Measure::activity))
    add("activity", previous_ ? now.share_changed_since(*previous_) : kernels::not_a_number());
  if (groups_.contains(Measure::entropy)) add("entropy", block_entropy(now));
  if (groups_.contains(Measure::edges)) add("edges", now.edges());
  if (groups_.contains(Measure::centre)) {
    const Centre centre = now.centre();
    add("centre_x", centre.place[0]);
    add("centre_y", centre.place[1]);
    add("spread", centre.spread);
  }
  if (groups_.contains(Measure::drift)) {
    const auto [x, y] = drift_to(now, step);
    add("drift_x", x);
    add("drift_y", y);
    add("drift", std::sqrt(x * x + y * y));
  }
}

}  // namespace biota::host::automata
