#include "host/automata/meter.hpp"

#include <utility>

#include "kernels/ordered_sum.hpp"

namespace biota::host::automata {

void add_segment_sums(std::span<const f64> items, std::vector<f64>& sums) {
  constexpr std::size_t segment = kernels::sum_segment_size;
  for (std::size_t first = 0; first < items.size(); first += segment) {
    std::array<f64, 32> running{};
    for (std::size_t i = first; i < std::min(items.size(), first + segment); ++i) running[i % 32] += items[i];
    for (std::size_t half = 16; half > 0; half /= 2) {
      for (std::size_t i = 0; i < half; ++i) running[i] += running[i + half];
    }
    sums.push_back(running[0]);
  }
}

f64 sum_in_order(std::vector<f64> sums) {
  while (sums.size() > 1) add_segment_sums(std::exchange(sums, {}), sums);
  return sums[0];
}

Total from_sum(dsl::cell::Reducer reducer, Total sum, i64 cells) {
  const bool is_mean = reducer == dsl::cell::Reducer::mean;
  if (!is_mean && std::holds_alternative<i64>(sum)) return sum;
  const f64 real = std::visit([](auto number) { return static_cast<f64>(number); }, sum);
  // There is one NaN.
  return dsl::cell::Value::of(is_mean ? real / static_cast<f64>(cells) : real).as_float();
}

}  // namespace biota::host::automata
