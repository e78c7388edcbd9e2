// A loaded module: its kernels decoded, and its variables in global memory.
#pragma once

#include "tests/cuda_sim/machine.hpp"

namespace biota::cuda_sim {

class Module {
 public:
  /// Throws a Fault for PTX that a driver would refuse, or that has an instruction the device lacks.
  /// `cubin` is of the same kernels, and may be empty.
  Module(std::string_view ptx, const CubinFacts& cubin, GlobalMemory& memory);

  const Function& function(const std::string& name) const;
  bool owns(const Function* function) const;

 private:
  std::vector<std::shared_ptr<void>> variables_;
  std::vector<Function> functions_;
};

}  // namespace biota::cuda_sim
