// The processor that CPU kernels are compiled for.
#pragma once

#include <string>

namespace biota::host::device {

/// The widest SIMD register that kernels can use on it.
int native_vector_bits();

std::string processor_name();

/// It differs between any two kinds of processor that could not share a kernel.
std::string processor_identity();

}  // namespace biota::host::device
