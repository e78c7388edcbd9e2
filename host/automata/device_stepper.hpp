// Advances the cells of a DeviceStore, a pass at a time.
#pragma once

#include "dsl/cell/tiling.hpp"
#include "host/automata/activity.hpp"
#include "host/automata/device_store.hpp"

namespace biota::host::automata {

class DeviceStepper final : public Stepper {
 public:
  DeviceStepper(std::shared_ptr<DeviceStore> store, u64 seed);

  /// Call it whenever the store has taken another size.
  void fit_to_store();
  /// Call it once the store has been loaded. A trial generation finds what is at rest, so that no pass need touch it.
  void prepare();

  std::string description() const override { return describe(plan_); }
  u64 stride() const override { return plan_.tiling.depth; }
  u64 advance(u64 step, u64 most) override;
  std::vector<model::Statistic> counters() override;

 private:
  void wake_disturbed_rows();
  void run_stages(const kernels::ActivePatches& active);
  void run_pass(u64 step, i32 generations);

  std::shared_ptr<DeviceStore> store_;
  const dsl::cell::Plan& plan_ = store_->plan();
  const kernels::Geometry& grid_ = store_->geometry();
  device::Kernels& kernels_ = store_->kernels(KernelGroup::stepping);
  std::vector<dsl::cell::Stage> stages_ = plan_.strategy->stages();
  kernels::Numbers numbers_;
  kernels::RandomKey key_;
  dsl::cell::Bands bands_;
  /// Present unless every patch is always computed.
  std::optional<Activity> activity_;
};

}  // namespace biota::host::automata
