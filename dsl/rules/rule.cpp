#include "dsl/rules/rule.hpp"

#include <algorithm>
#include <cmath>

namespace biota::dsl::rules {
namespace {

/// From pale gold through red to deep violet, as `share` goes from 0 to 1.
u32 ember(f64 share) {
  constexpr u32 stops[] = {0xFFF6C8, 0xFFB23E, 0xE8553F, 0x9B2F7F, 0x35256B};
  const f64 place = share * (std::size(stops) - 1);
  const auto stop = std::min(static_cast<std::size_t>(place), std::size(stops) - 2);
  u32 colour = 0;
  for (const int shift : {0, 8, 16}) {
    const f64 channel = std::lerp(static_cast<f64>(stops[stop] >> shift & 255),
                                  static_cast<f64>(stops[stop + 1] >> shift & 255), place - static_cast<f64>(stop));
    colour |= static_cast<u32>(std::lround(channel)) << shift;
  }
  return colour;
}

}  // namespace

i32 CountRule::total_weight() const {
  i32 total = 0;
  for (const Run& run : runs) total += run.cells() * run.whole_weight();
  return total;
}

int reach_of(const Rule& rule) {
  const auto* counting = std::get_if<CountRule>(&rule.transition);
  return counting != nullptr ? counting->radius : 1;
}

std::vector<u32> palette_of(const Rule& rule) {
  std::vector<u32> palette{0x0B1420};
  for (int state = 1; state < rule.states; ++state)
    palette.push_back(rule.states == 2 ? 0x9BF6C8 : ember((state - 1.0) / std::max(rule.states - 2, 2)));
  for (std::size_t state = 0; state < rule.colours.size(); ++state)
    palette[state] = rule.colours[state].value_or(palette[state]);
  return palette;
}

cell::Field field_of(const Rule& rule) {
  return rule.states == 2 ? cell::Field{"alive", cell::Type::boolean} : cell::Field{"state", cell::Type::integer};
}

}  // namespace biota::dsl::rules
