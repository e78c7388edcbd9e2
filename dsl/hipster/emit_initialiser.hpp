// An initialiser as a serial C++ program for the host, with a kernel for each of its nests.
#pragma once

#include "base/entry_point.hpp"
#include "dsl/hipster/nest.hpp"
#include "kernels/automata/host_field.hpp"

namespace biota::dsl::hipster {

namespace entry {
BIOTA_ENTRY_POINT(initialise, kernels::InitialiserParams);
/// It is numbered by the nest.
BIOTA_ENTRY_POINT(nest, kernels::NestParams);
}  // namespace entry

constexpr int nest_block_threads = 128;

struct InitialiserSource {
  /// For the host it defines every kernel: see kernels/automata/serial_initialiser.hpp. For a GPU it defines the
  /// nests'.
  std::string text;
  std::string gpu_text;
  std::vector<Nest> nests;
  /// The loops and writes that the kernel's report refers to by index.
  std::vector<Span> sites;
  /// Its float constants and those that vary, which it is given as data so that they can change without a new kernel.
  std::vector<f64> numbers;
  /// Whether it reads any cell, except that a nest may read its own.
  bool reads = false;
};

InitialiserSource emit_initialiser(const Program& program, const Routine& initialiser);

}  // namespace biota::dsl::hipster
