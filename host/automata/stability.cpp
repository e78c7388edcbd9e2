#include "host/automata/stability.hpp"

#include <fmt/format.h>

#include "host/io/hasher.hpp"
#include "host/model/arguments.hpp"

namespace biota::host::automata {

void Stability::observe(u64 step, CellStore& store) {
  const LiveCells live = store.live_cells(true);
  since_ = seen_.emplace(std::pair(live.digest.first + parity_of(step), live.digest.second), step).first->second;
  period_ = step - since_;
  is_blank_ = live.count == 0;
  if (!is_stable() && !is_blank_ && (freedom_.x || freedom_.y)) look_for_moved_copy(step, store, live);
}

void Stability::look_for_moved_copy(u64 step, CellStore& store, const LiveCells& live) {
  // This digest is made on the host, and for a large pattern costs many steps' time. So past this area, which holds
  // the common spaceships, it is made only of the first state and of those whose outline has been seen before.
  constexpr f64 small_area = 256.0 * 256;
  const Box& bounds = live.bounds;
  const bool is_new = outlines_.insert({live.count, bounds.width(), bounds.height()}).second;
  if (is_new && !figures_.empty() && bounds.area() > small_area) return;

  const Corner place{bounds.x0, bounds.y0};
  io::Hasher hasher;
  for (const i64 number : {bounds.width(), freedom_.x ? 0 : place.x, freedom_.y ? 0 : place.y}) hasher.add(number);
  if (parity_of(step) == 1) hasher.add(1);
  store.add_figure(bounds, hasher);
  const auto [first_step, x, y] =
      figures_.emplace(hasher.long_digest(), Sighting{step, place.x, place.y}).first->second;
  since_ = first_step;
  period_ = step - since_;
  displacement_ = {place.x - x, y - place.y};
}

std::string Stability::memory() const {
  return model::Json(std::tie(seen_, outlines_, figures_, period_, since_, displacement_.x, displacement_.y, is_blank_))
      .dump();
}

void Stability::recall(const std::string& memory) {
  const model::Json parts = model::Json::parse(memory);
  std::size_t next = 0;
  const auto take = [&](auto&... members) {
    ((members = parts.at(next++).get<std::decay_t<decltype(members)>>()), ...);
  };
  take(seen_, outlines_, figures_, period_, since_, displacement_.x, displacement_.y, is_blank_);
}

std::vector<model::Statistic> Stability::outcome() const {
  std::vector<model::Statistic> outcome{{"period", static_cast<i64>(period_)},
                                        {"stable_since", is_stable() ? static_cast<i64>(since_) : -1}};
  if (freedom_.x || freedom_.y) outcome.insert(outcome.end(), {{"dx", displacement_.x}, {"dy", displacement_.y}});
  return outcome;
}

std::string Stability::verdict() const {
  if (!is_stable()) return "It is not stable yet.\n";
  if (displacement_.x != 0 || displacement_.y != 0)
    return fmt::format("It is a spaceship from step {}, with period {} and displacement ({}, {}).\n", since_, period_,
                       displacement_.x, displacement_.y);
  if (period_ > 1) return fmt::format("It repeats from step {}, with period {}.\n", since_, period_);
  return fmt::format("It {} at step {}, so its period is 1.\n", is_blank_ ? "died out" : "froze", since_);
}

model::OptionSpec stability_option() {
  return model::OptionSpec{"until-stable", model::OptionSpec::Kind::flag, "",
                           "Stop when the grid dies out, freezes or repeats; also for pattern, and its spaceships"}
      .lasting();
}

}  // namespace biota::host::automata
