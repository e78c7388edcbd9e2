// Compiled kernel source, whose entry points can be launched only with the parameters that they were declared with.
#pragma once

#include <map>

#include "base/entry_point.hpp"
#include "host/device/device.hpp"

namespace biota::host::device {

/// It must not outlive its device.
class Kernels {
 public:
  /// Every entry point in `source` was defined with these `block_threads`.
  Kernels(Device& device, const std::string& source, int block_threads)
      : device_(&device), module_(device.compile(source)), block_threads_(block_threads) {}

  template <class Params>
  void launch(const EntryPoint<Params>& entry, Work work, const Params& params) {
    device_->launch_unchecked(find(entry), work, params);
  }

  /// On the CPU alone: the kernel as a function that runs index 0 in the calling thread, for work that is too small to
  /// launch. It is good while this lives.
  template <class Params>
  auto as_host_function(const EntryPoint<Params>& entry) {
    return [run = reinterpret_cast<void (*)(const void*, u64, u64)>(find(entry).entry)](const Params& params) {
      run(&params, 0, 1);
    };
  }

  /// As in Kernel.
  template <class Params>
  u64 resident_indices(const EntryPoint<Params>& entry) {
    return std::min(find(entry).resident_indices, device_->parallelism());
  }

 private:
  template <class Params>
  const Kernel& find(const EntryPoint<Params>& entry) {
    Kernel& kernel = found_[{entry.name, entry.number}];
    if (kernel.entry == nullptr) kernel = module_->kernel(entry.symbol(), block_threads_);
    return kernel;
  }

  Device* device_;
  std::unique_ptr<Module> module_;
  int block_threads_;
  std::map<std::pair<std::string_view, int>, Kernel> found_;
};

}  // namespace biota::host::device
