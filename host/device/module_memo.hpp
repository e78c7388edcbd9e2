// Modules that stay loaded, for runs that ask for the same source one after another.
#pragma once

#include <map>
#include <mutex>

#include "host/device/device.hpp"

namespace biota::host::device {

class ModuleMemo {
 public:
  /// Any thread may call it. A module is built once, however many ask for it at a time.
  std::unique_ptr<Module> get(const std::string& source, const std::function<std::unique_ptr<Module>()>& build) {
    constexpr std::size_t most_kept = 48;
    const std::lock_guard lock(mutex_);
    if (const auto found = modules_.find(source); found != modules_.end())
      return std::make_unique<Shared>(found->second);
    if (modules_.size() >= most_kept)
      std::erase_if(modules_, [](const auto& entry) { return entry.second.use_count() == 1; });
    std::shared_ptr<Module> module = build();
    modules_[source] = module;
    return std::make_unique<Shared>(std::move(module));
  }

 private:
  class Shared final : public Module {
   public:
    explicit Shared(std::shared_ptr<Module> module) : module_(std::move(module)) {}
    Kernel kernel(const std::string& name, int block_threads) override { return module_->kernel(name, block_threads); }

   private:
    std::shared_ptr<Module> module_;
  };

  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Module>> modules_;
};

}  // namespace biota::host::device
