// What can be learnt of a CUDA kernel without running it.
#pragma once

#include <map>

#include "host/device/cuda_device.hpp"

namespace biota::tests {

struct KernelFacts {
  int registers = -1;
  int spilled_bytes = -1;
  /// Local memory: spills, and arrays that are indexed at run time.
  int stack_bytes = -1;
  /// Every instruction takes 16 bytes of the kernel's text section.
  int instructions = 0;
};

/// By kernel name. Throws an Error if ptxas's log leaves out a kernel of the cubin.
std::map<std::string, KernelFacts> kernel_facts(const host::device::CudaBinary& binary);

/// The value of `name` in the generated `struct Rule`.
int rule_constant(const std::string& source, const std::string& name);

/// For a plane rule on a torus: the instructions for one generation of 32 cells. It is the difference between the
/// deep kernel and the one-generation kernel, divided among the words that the extra generations compute.
double instructions_per_word(const std::string& source, const host::device::CudaBinary& binary);

}  // namespace biota::tests
