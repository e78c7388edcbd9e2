// The choice of where a simulation runs.
#pragma once

#include <mutex>
#include <optional>

#include "host/device/cpu_device.hpp"
#include "host/system/cluster.hpp"

namespace biota::host::device {

/// See host/tuning.
struct TuningOptions {
  bool is_on = true;
  /// In seconds. If it is empty, the real clock is used.
  std::function<double()> clock;
  /// A job with work for fewer stays on the CPU. A small GPU holds about this many, and with fewer its launches and
  /// waits take longer than a CPU's whole step.
  u64 least_gpu_threads = 1 << 14;
  /// An automaton's first cells are made and encoded by kernels of their own only if there are this many. The host
  /// does fewer in less time than it takes to load those kernels.
  i64 least_cells_set_up_on_device = 1 << 20;

  double now() const;
};

struct BackendOptions {
  /// auto, reference, cpu or cuda.
  std::string name = "auto";
  CpuOptions cpu;
  /// Which GPU. If it is given, `auto` means cuda.
  std::optional<int> cuda_device;
  TuningOptions tuning;
  /// The GPU if none is given. Each rank on a machine has its own.
  int default_gpu = 0;
};

/// A GPU that is not started until a job has a use for it. Any thread may use it.
class SpareGpu {
 public:
  SpareGpu(int index, WarningSink warn) : index_(index), warn_(std::move(warn)) {}

  int index() const { return index_; }
  /// Null, after one warning, if it cannot be opened or fails its check.
  std::shared_ptr<Device> open();
  /// Warns that a job stays on the CPU.
  void decline(std::string_view why) const;

 private:
  int index_;
  WarningSink warn_;
  std::once_flag opened_;
  std::shared_ptr<Device> device_;
};

/// Ranks that hold one model between them. Each opens it. Then rank 0 uses it as if it had the whole, and the model
/// broadcasts orders, which the other ranks pass to `execute`.
struct RankGroup {
  std::shared_ptr<system::Cluster> cluster;
  std::function<void(std::string_view order)> execute;
  bool is_broadcasting = false;
};

struct Backend {
  /// Where a job runs unless it moves to `gpu`. Null for the reference interpreter.
  std::shared_ptr<Device> device;
  /// For serial code, which is compiled for the host on any device. Null if it must be interpreted.
  std::shared_ptr<Device> host;
  /// Null unless the model is split.
  std::shared_ptr<RankGroup> ranks;
  /// Null unless the back end is `auto`, and there is both a CPU back end and a driver.
  std::shared_ptr<SpareGpu> gpu;
  TuningOptions tuning;

  std::string_view name() const { return device ? device->name() : "reference"; }
};

/// `auto` takes the first that works of cpu, cuda and reference, and keeps a GPU spare beside the CPU. A back end that
/// is named never falls back.
Backend open_backend(const BackendOptions& options, const WarningSink& warn);

}  // namespace biota::host::device
