// What a code generator needs to know of the machine that it writes for.
#pragma once

#include <string_view>

namespace biota {

/// Kernel source that starts with this line is branching code on single values. A compiler slows that by packing
/// adjacent fields into vectors, and, when it tunes for some processors, by spilling values to vector registers.
constexpr std::string_view scalar_code_line = "// Scalar code.";

struct Target {
  enum class Kind { cpu, cuda };

  Kind kind = Kind::cpu;
  /// The width of a SIMD register, or of a thread's word on CUDA.
  int vector_bits = 128;

  static Target cuda() { return {Kind::cuda, 32}; }
  bool is_cuda() const { return kind == Kind::cuda; }
  /// Whether any function of three bits is one instruction: `LOP3` or `vpternlog`.
  bool has_three_input_gates() const { return is_cuda() || vector_bits == 512; }
};

}  // namespace biota
