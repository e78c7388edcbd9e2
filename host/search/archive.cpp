#include "host/search/archive.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace biota::host::search {

Axis Axis::read(const std::string& text) {
  constexpr i64 most_bins = 1000;
  const std::size_t equals = text.rfind('=');
  const std::vector<std::string_view> parts = split(std::string_view(text).substr(equals + 1), ':');
  const f64 low = parse_number<f64>(trim(parts[0])).value_or(NAN);
  const f64 high = parts.size() == 3 ? parse_number<f64>(trim(parts[1])).value_or(NAN) : NAN;
  if (equals == std::string::npos || !std::isfinite(high - low))
    throw UsageError("--map {}: write it as EXPR=LOW:HIGH:BINS, as in activity=0:1:20", text);
  if (low >= high) throw UsageError("--map {}: the range is empty. Its lower end comes first", text);
  const i64 bins = parse_number<i64>(trim(parts[2])).value_or(0);
  if (bins < 1 || bins > most_bins)
    throw UsageError("--map {}: the bins must be a whole number from 1 to {}", text, most_bins);
  return {{"--map", std::string(trim(text.substr(0, equals))), model::Expression::Use::number}, low, high, bins};
}

i64 Axis::bin_of(f64 value) const {
  const auto count = static_cast<f64>(bins);
  return static_cast<i64>(std::clamp(std::floor((value - low) * count / (high - low)), 0.0, count - 1));
}

Archive::Archive(std::vector<Axis> axes) : axes_(std::move(axes)) {
  if (axes_.size() > 2) throw UsageError("--map is given {} times, and a map has one axis or two", axes_.size());
}

void Archive::offer(const Trial& trial) {
  constexpr std::size_t most_leaders = 100;
  if (std::isnan(trial.merit)) return;
  if (axes_.empty()) {
    if (kept_.size() == most_leaders && kept_.back().beats(trial)) return;
    if (std::ranges::count(kept_, trial.values, &Trial::values) > 0) return;
    kept_.insert(std::ranges::find_if(kept_, [&](const Trial& other) { return !other.beats(trial); }), trial);
    kept_.resize(std::min(kept_.size(), most_leaders));
    return;
  }
  i64 bin = 0;
  for (std::size_t i = 0; i < axes_.size(); ++i) bin = bin * axes_[i].bins + axes_[i].bin_of(trial.place[i]);
  const auto [found, is_new] = bins_.try_emplace(bin, kept_.size());
  if (is_new) kept_.push_back(trial);
  if (!kept_[found->second].beats(trial)) kept_[found->second] = trial;
  if (trial.beats(kept_[best_])) best_ = found->second;
}

std::vector<const Trial*> Archive::best_first() const {
  std::vector<const Trial*> all;
  for (const Trial& trial : kept_) all.push_back(&trial);
  std::ranges::stable_sort(
      all, [&](const Trial* a, const Trial* b) { return a->beats(*b) || (a == best() && b != best()); });
  return all;
}

}  // namespace biota::host::search
