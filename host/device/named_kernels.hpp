// A compiled module whose kernels are launched by name.
#pragma once

#include <fmt/format.h>

#include <map>

#include "host/device/device.hpp"

namespace biota::host::device {

class NamedKernels {
 public:
  /// `entry` is a kernel's name in the source, with {} for its name here. All have the same `block_threads`.
  NamedKernels(Device& device, const std::string& source, std::string entry, int block_threads)
      : device_(&device), module_(device.compile(source)), entry_(std::move(entry)), block_threads_(block_threads) {}

  template <class Params>
  void launch(const std::string& name, Work work, const Params& params) {
    Kernel& kernel = found_[name];
    if (kernel.entry == nullptr) kernel = module_->kernel(fmt::format(fmt::runtime(entry_), name), block_threads_);
    device_->launch(kernel, work, params);
  }

 private:
  Device* device_;
  std::unique_ptr<Module> module_;
  std::string entry_;
  int block_threads_;
  std::map<std::string, Kernel> found_;
};

}  // namespace biota::host::device
