// Emission writes the kernel source of a program: each block, through lowering and printing, and the code that copies
// its properties. The loops over worlds and individuals are ordinary code in kernels/simulanka.
#pragma once

#include "dsl/simulanka/layout.hpp"
#include "kernels/simulanka/task.hpp"

namespace biota::dsl::simulanka {

struct KernelOptions {
  /// Give the blocks that are independent a thread to an individual.
  bool by_individual = false;
  /// Take the branches out of loops that can then be vectorised.
  bool flatten = false;
  /// Over 1, the blocks that suit it run that many individuals in the lanes of a vector.
  i32 simd_width = 1;
  /// As in kernels/simulanka/store.hpp.
  i32 world_lanes = 1;
  /// Only without `flatten`.
  k::AtDeadline at_deadline = k::AtDeadline::never;

  bool splits(const Block& block) const { return by_individual && block.is_independent; }
};

/// It defines those of entry_points.hpp that the options call for.
std::string emit_kernels(const Program& program, const Layout& layout, KernelOptions options);

/// As `Params::frame_bytes`, for kernels that pause.
i64 frame_bytes(const Program& program, const Layout& layout);

/// The types, the effects and the instructions, for people to read.
std::string describe_program(const Program& program);

}  // namespace biota::dsl::simulanka
