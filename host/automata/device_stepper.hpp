// Advances the cells of a DeviceStore, a pass at a time.
#pragma once

#include "dsl/cell/tiling.hpp"
#include "host/automata/activity.hpp"
#include "host/automata/device_convolver.hpp"
#include "host/automata/tuned_plan.hpp"

namespace biota::host::automata {

class DeviceStepper final : public Stepper, private tuning::Tunable {
 public:
  /// The store has the device and the plan of the `placement`.
  DeviceStepper(std::shared_ptr<DeviceStore> store, u64 seed, TunedPlans plans, device::Backend backend,
                tuning::Placement placement);

  /// Call it whenever the store has taken another size.
  void fit_to_store() { fit_to_store(placement()); }
  /// Call it once the store has been loaded. A trial generation finds what is at rest, so that no pass need touch it.
  void prepare();

  std::string description() const override { return describe(plan_); }
  u64 stride() const override { return plan_.tiling.depth; }
  u64 advance(u64 step, u64 most) override;
  std::optional<kernels::NonFinite> first_non_finite() const override { return non_finite_; }
  void forget_non_finite() override {
    if (std::exchange(non_finite_, std::nullopt)) fit_to_store();
  }
  std::vector<model::Statistic> counters() override;
  tuning::Tunable* tunable() override { return this; }

 private:
  tuning::Job job() const override { return plans_.job(store_->shape()); }
  bool can_rebuild() const override { return !store_->is_pinned; }
  std::vector<tuning::Knob> own_knobs() const override;
  void adopt(const tuning::Placement& next) override;

  void fit_to_store(const tuning::Placement& where);
  /// As `Work::cost`, for a thread of such a tile.
  double cost_of(double tile_cells, i32 generations) const;
  dsl::cell::Bands bands_for(i64 tiles_per_worker) const;
  device::Kernels& stepping() const { return store_->kernels(KernelGroup::stepping); }
  /// Null if the plan has no convolutions. It is made afresh only for another device, since its spectra are costly.
  DeviceConvolver* convolver();
  void wake_disturbed_rows();
  void run_stages(const kernels::ActivePatches& active);
  void run_pass(u64 step, i32 generations, u64* non_finite);

  std::shared_ptr<DeviceStore> store_;
  const dsl::cell::Plan& plan_ = store_->plan();
  const kernels::Geometry& grid_ = store_->geometry();
  TunedPlans plans_;
  std::vector<dsl::cell::Stage> stages_;
  std::optional<DeviceConvolver> convolver_;
  const device::Device* convolver_device_ = nullptr;
  kernels::Numbers numbers_{};
  kernels::RandomKey key_;
  dsl::cell::Bands bands_;
  /// Present unless every patch is always computed.
  std::optional<Activity> activity_;
  /// Where kernels note a NonFinite. It is empty if there are no floats to watch, or one has been found.
  device::Buffer watch_;
  std::optional<kernels::NonFinite> non_finite_;
};

}  // namespace biota::host::automata
