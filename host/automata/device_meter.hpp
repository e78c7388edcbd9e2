// The measures of a DeviceStore. kernels/automata/measures.hpp has the kernels.
#pragma once

#include "dsl/cell/measure_plan.hpp"
#include "host/automata/device_store.hpp"
#include "host/automata/meter.hpp"

namespace biota::host::automata {

/// A measure over some of the rows, as the bits of what its kernel gives. A sum of floats has a number for each
/// segment, since their order matters, and any other has one. Those of adjacent bands may be joined end to end.
using PartialResults = std::vector<u64>;

class DeviceMeter final : public Meter {
 public:
  explicit DeviceMeter(std::shared_ptr<DeviceStore> store) : store_(std::move(store)) {}

  std::vector<Total> measure(u64 step) override { return finish(measure_band(step)); }

  /// For each measure. It waits for the device once.
  std::vector<PartialResults> measure_band(u64 step);
  /// Once they cover the whole grid.
  std::vector<Total> finish(const std::vector<PartialResults>& all) const;

 private:
  /// In each row.
  /// Reduces a list of results to one, by way of `spare`, which has room for as many.
  void fold(int measure, const u64* results, i64 count, u64* spare, u64* total) const;
  i64 items_of(const dsl::cell::MeasurePlan& planned) const;

  std::shared_ptr<DeviceStore> store_;
  std::vector<dsl::cell::MeasurePlan> plans_;
  /// The plans are for the layout that the store had after this many.
  std::optional<u64> moves_;
};

}  // namespace biota::host::automata
