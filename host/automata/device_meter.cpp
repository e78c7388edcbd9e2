#include "host/automata/device_meter.hpp"

#include <algorithm>
#include <numeric>

#include "dsl/cell/parameters.hpp"
#include "kernels/automata/extremes.hpp"

namespace biota::host::automata {
namespace {

i64 highest_of(std::span<const u64> keys) {
  return static_cast<i64>(std::ranges::max(keys, {}, [](u64 key) { return static_cast<i64>(key); }));
}

i64 wrapping_sum(std::span<const u64> parts) { return static_cast<i64>(std::reduce(parts.begin(), parts.end())); }

PartialResults partial_results(const dsl::cell::MeasurePlan& planned, std::span<const u64> segments) {
  if (planned.measure.is_extreme()) return {static_cast<u64>(highest_of(segments))};
  if (!planned.measure.is_real()) return {static_cast<u64>(wrapping_sum(segments))};
  if (planned.gates) return {kernels::bits_of(static_cast<f64>(wrapping_sum(segments)) * planned.unit)};
  return {segments.begin(), segments.end()};
}

Total extreme_from(const dsl::cell::Measure& measure, i64 key) {
  if (key == kernels::highest_key) return kernels::not_a_number();
  if (measure.reducer == dsl::cell::Reducer::min) key = ~key;
  return measure.is_real() ? Total(kernels::from_bits(kernels::in_int_order(key))) : Total(key);
}

}  // namespace

i64 DeviceMeter::items_of(const dsl::cell::MeasurePlan& planned) const {
  const dsl::cell::Plan& plan = store_->plan();
  return kernels::ceil_divide(store_->shape().x.size, planned.gates ? plan.target.vector_bits * plan.layout.phases : 1);
}

void DeviceMeter::fold(int measure, const u64* results, i64 count, u64* spare, u64* total) const {
  const i64 segments = kernels::ceil_divide(count, kernels::sum_segment_size);
  store_->kernels(KernelGroup::measures)
      .launch(entry::fold_results.numbered(measure), segment_work(store_->device(), segments, count),
              {store_->geometry(), reinterpret_cast<const u8*>(results), 0, count, segments > 1 ? spare : total});
  if (segments > 1) fold(measure, spare, segments, spare + segments, total);
}

std::vector<PartialResults> DeviceMeter::measure_band(u64 step) {
  if (std::exchange(moves_, store_->moves()) != store_->moves())
    plans_ = plan_measures(store_->automaton(), store_->plan());
  if (plans_.empty()) return {};
  const kernels::Geometry& grid = store_->geometry();
  std::vector<u64> starts{0};
  for (const dsl::cell::MeasurePlan& planned : plans_)
    starts.push_back(starts.back() + grid.height * kernels::ceil_divide(items_of(planned), kernels::sum_segment_size));

  auto* results = reinterpret_cast<u64*>(store_->scratch(sizeof(u64) * (2 * starts.back() + plans_.size())));
  for (int i = 0; i < std::ssize(plans_); ++i) {
    const dsl::cell::MeasurePlan& planned = plans_[i];
    const i64 items = items_of(planned);
    device::Work work = segment_work(store_->device(), starts[i + 1] - starts[i], items);
    work.cost *= planned.gates
                     ? store_->plan().layout.phases * (planned.gates->circuit.gate_count() + 8 * planned.gates->results)
                     : cost_of(planned.measure.value) / 4.0;
    store_->kernels(KernelGroup::measures)
        .launch(entry::measure.numbered(i), work,
                {grid, store_->front(), step, items, results + starts[i], with_parameters({}, store_->automaton())});
  }
  // The floats of several ranks must be added as one list, so a band gives all its segments.
  if (!store_->band()) {
    u64* totals = results + 2 * starts.back();
    for (int i = 0; i < std::ssize(plans_); ++i)
      fold(i, results + starts[i], static_cast<i64>(starts[i + 1] - starts[i]), results + starts.back(), totals + i);
    results = totals;
    std::iota(starts.begin(), starts.end(), 0);
  }
  const std::vector<u64> segments = store_->device().fetch(results, starts.back());
  std::vector<PartialResults> all;
  for (std::size_t i = 0; i < plans_.size(); ++i)
    all.push_back(partial_results(plans_[i], std::span(segments).subspan(starts[i], starts[i + 1] - starts[i])));
  return all;
}

std::vector<Total> DeviceMeter::finish(const std::vector<PartialResults>& all) const {
  const dsl::cell::Automaton& automaton = store_->automaton();
  std::vector<Total> totals;
  for (const PartialResults& parts : all) {
    const dsl::cell::Measure& measure = automaton.measures[totals.size()];
    if (measure.is_extreme()) {
      totals.push_back(extreme_from(measure, highest_of(parts)));
      continue;
    }
    std::vector<f64> floats;
    for (const u64 bits : parts) floats.push_back(kernels::from_bits(bits));
    const Total sum = measure.is_real() ? Total(sum_in_order(std::move(floats))) : Total(wrapping_sum(parts));
    totals.push_back(from_sum(measure.reducer, sum, automaton.shape.cells()));
  }
  return totals;
}

}  // namespace biota::host::automata
