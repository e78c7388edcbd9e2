// Launches the kernels of a Simulanka program, in such a way that no thread outlasts a GPU's watchdog.
#pragma once

#include "dsl/simulanka/emit.hpp"
#include "dsl/simulanka/entry_points.hpp"
#include "host/device/kernels.hpp"
#include "host/simulanka/world.hpp"

namespace biota::host::simulanka {

namespace entry = dsl::simulanka::entry;

/// The arguments must outlive it.
class Launcher {
 public:
  Launcher(const Program& program, const dsl::simulanka::Layout& layout, device::Device& device,
           dsl::simulanka::KernelOptions options);

  /// For kernels that run no block of the user's, and are always short.
  device::Kernels& kernels() { return kernels_; }
  /// For the others.
  void launch(const entry::Kernel& kernel, device::Work work, k::Params params);

  /// At first a thread that reaches its deadline stops with Trouble::deadline. While this is set it pauses, and is
  /// launched again until it has finished. That takes a wait for each launch.
  bool pauses = false;

 private:
  const Program& program_;
  const dsl::simulanka::Layout& layout_;
  device::Device& device_;
  dsl::simulanka::KernelOptions options_;
  device::Kernels kernels_;
  /// These three are made when they are first needed.
  std::optional<device::Kernels> pausing_kernels_;
  i64 frame_bytes_ = 0;
  device::Buffer frames_;
  u32 pieces_ = 0;
};

}  // namespace biota::host::simulanka
