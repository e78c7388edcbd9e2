#include "host/live/series.hpp"

#include <algorithm>
#include <cmath>

namespace biota::host::live {

void Series::add(u64 step, const std::vector<model::Statistic>& statistics) {
  constexpr u64 most_points = 512;
  while (!points_.empty() && points_.back().step >= step) points_.pop_back();
  if (points_.empty()) spacing_ = 1;
  if (points_.size() > 1 && points_.back().step - points_[points_.size() - 2].step < spacing_) points_.pop_back();

  // A statistic may come or go, as when a species is added.
  std::vector<std::string> names;
  for (const model::Statistic& statistic : statistics) names.push_back(statistic.name);
  if (names != names_) rearrange(std::move(names));
  Point& point = points_.emplace_back(Point{step});
  for (const model::Statistic& statistic : statistics) point.values.push_back(statistic.number());
  if (points_.size() < most_points) return;

  spacing_ = 2 * (step - points_[0].step) / most_points + 1;
  std::vector<Point> kept;
  for (Point& each : points_) {
    if (kept.empty() || each.step - kept.back().step >= spacing_ || each.step == step) kept.push_back(std::move(each));
  }
  points_ = std::move(kept);
}

void Series::cut_after(u64 step) {
  while (!points_.empty() && points_.back().step > step) points_.pop_back();
}

void Series::rearrange(std::vector<std::string> names) {
  for (Point& point : points_) {
    std::vector<f64> values;
    for (const std::string& name : names) {
      const auto found = std::ranges::find(names_, name);
      values.push_back(found == names_.end() ? NAN : point.values[found - names_.begin()]);
    }
    point.values = std::move(values);
  }
  names_ = std::move(names);
}

Json Series::to_json() const {
  Json steps = Json::array();
  for (const Point& point : points_) steps.push_back(point.step);
  Json lines = Json::array();
  for (std::size_t i = 0; i < names_.size(); ++i) {
    Json values = Json::array();
    for (const Point& point : points_)
      values.push_back(std::isfinite(point.values[i]) ? Json(point.values[i]) : Json());
    lines.push_back({{"name", names_[i]}, {"values", std::move(values)}});
  }
  return {{"steps", std::move(steps)}, {"lines", std::move(lines)}};
}

}  // namespace biota::host::live
