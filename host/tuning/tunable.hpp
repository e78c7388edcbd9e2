// What can be chosen about how a model runs. Every choice gives the same bits, so they differ only in speed.
#pragma once

#include "base/settings.hpp"
#include "host/device/backend.hpp"

namespace biota::host::tuning {

/// What decides which choices are fastest, and what it costs to try one.
struct Job {
  /// Any text that differs between programs whose kernels do.
  std::string kernel;
  /// The cells, critters, individuals or genomes.
  u64 size = 0;
  /// Roughly, the threads of a GPU that a step has work for.
  u64 gpu_threads = 0;
  /// Of its state on a device.
  double bytes = 0;
  /// Roughly, to compile its kernels once.
  double compile_seconds = 1;

  bool fills_a_gpu(const device::Backend& backend) const { return gpu_threads >= backend.tuning.least_gpu_threads; }
};

/// One thing that can be chosen on a device.
struct Knob {
  std::string name;
  std::string value;
  /// The others that are worth a trial.
  std::vector<std::string> alternatives;
  /// A change compiles kernels, and may copy the state.
  bool rebuilds = false;
};

struct Placement {
  std::shared_ptr<device::Device> device;
  /// Values by the names of knobs. One that is left out has its default.
  Settings choices;

  bool operator==(const Placement&) const = default;

  /// Empty for the default.
  std::string choice(const std::string& knob) const;
  /// Gives the device the width that has been chosen.
  void set_width() const;
};

/// The part of a model that holds its state on a device.
class Tunable {
 public:
  /// The derived class starts at `placement`.
  Tunable(device::Backend backend, Placement placement)
      : backend_(std::move(backend)), placement_(std::move(placement)) {}
  virtual ~Tunable() = default;

  const device::Backend& backend() const { return backend_; }
  const Placement& placement() const { return placement_; }
  virtual Job job() const = 0;
  /// Those of its present device, with the device's width first.
  std::vector<Knob> knobs() const;
  /// False while a move would lose something that a watcher can see. The choices that do not rebuild stay open.
  virtual bool can_rebuild() const { return true; }

  /// Between steps. If it throws an Error, the model is as it was.
  void move_to(const Placement& next);

 private:
  virtual std::vector<Knob> own_knobs() const { return {}; }
  /// Meanwhile `placement` is still the old one. The kernels of a step are compiled by the time it returns.
  virtual void adopt(const Placement& next) = 0;

  device::Backend backend_;
  Placement placement_;
};

}  // namespace biota::host::tuning
