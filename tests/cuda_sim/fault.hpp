// A misuse of the device, which the driver API reports as an error code.
#pragma once

#include <cuda.h>
#include <fmt/format.h>

#include <stdexcept>

#include "kernels/platform.hpp"

namespace biota::cuda_sim {

class Fault : public std::runtime_error {
 public:
  template <class... Args>
  Fault(CUresult code, fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)), code_(code) {}

  CUresult code() const { return code_; }

 private:
  CUresult code_;
};

}  // namespace biota::cuda_sim
