// The choice of where a simulation runs.
#pragma once

#include <optional>

#include "host/device/cpu_device.hpp"

namespace biota::host::device {

struct BackendOptions {
  /// auto, reference, cpu or cuda.
  std::string name = "auto";
  CpuOptions cpu;
  /// Which GPU. If it is given, `auto` means cuda.
  std::optional<int> cuda_device;
};

struct Backend {
  /// Null for the reference interpreter.
  std::shared_ptr<Device> device;
  /// For serial code, which is compiled for the host on any device. Null if it must be interpreted.
  std::shared_ptr<Device> host;

  std::string_view name() const { return device ? device->name() : "reference"; }
};

/// `auto` takes the first that works of cuda, cpu and reference. A back end that is named never falls back.
Backend open_backend(const BackendOptions& options, const dsl::WarningSink& warn);

}  // namespace biota::host::device
