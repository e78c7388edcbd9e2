// The choice of where a simulation runs.
#pragma once

#include <optional>

#include "host/device/cpu_device.hpp"
#include "host/system/cluster.hpp"

namespace biota::host::device {

struct BackendOptions {
  /// auto, reference, cpu or cuda.
  std::string name = "auto";
  CpuOptions cpu;
  /// Which GPU. If it is given, `auto` means cuda.
  std::optional<int> cuda_device;
};

/// Ranks that hold one model between them. Each opens it. Then rank 0 uses it as if it had the whole, and the model
/// broadcasts orders, which the other ranks pass to `execute`.
struct RankGroup {
  std::shared_ptr<system::Cluster> cluster;
  std::function<void(std::string_view order)> execute;
  bool is_broadcasting = false;
};

struct Backend {
  /// Null for the reference interpreter.
  std::shared_ptr<Device> device;
  /// For serial code, which is compiled for the host on any device. Null if it must be interpreted.
  std::shared_ptr<Device> host;
  /// Null unless the model is split.
  std::shared_ptr<RankGroup> ranks;

  std::string_view name() const { return device ? device->name() : "reference"; }
};

/// `auto` takes the first that works of cuda, cpu and reference. A back end that is named never falls back.
Backend open_backend(const BackendOptions& options, const WarningSink& warn);

}  // namespace biota::host::device
