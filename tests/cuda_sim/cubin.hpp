// The device runs only PTX, but takes from a cubin what a driver would know of its kernels.
#pragma once

#include <map>
#include <string>

#include "kernels/platform.hpp"

namespace biota::cuda_sim {

/// Of each thread of a kernel.
struct Needs {
  u32 registers = 0;
  u64 stack_bytes = 0;
};

/// By kernel name.
using CubinFacts = std::map<std::string, Needs>;

/// Throws a Fault unless `image` is a well-formed cubin for the device's architecture.
CubinFacts read_cubin(const void* image);

}  // namespace biota::cuda_sim
