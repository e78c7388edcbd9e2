// An initialiser as a serial C++ program for the host.
#pragma once

#include "base/entry_point.hpp"
#include "dsl/hipster/program.hpp"
#include "kernels/automata/host_field.hpp"

namespace biota::dsl::hipster {

namespace entry {
BIOTA_ENTRY_POINT(initialise, kernels::InitialiserParams);
}

struct InitialiserSource {
  /// Defines the kernel `initialise`: see kernels/automata/initialiser.hpp.
  std::string text;
  /// The loops and writes that the kernel's report refers to by index.
  std::vector<Span> sites;
  /// Its float constants, which it is given as data so that they can change without a new kernel.
  std::vector<f64> numbers;
  /// Whether it reads any cell.
  bool reads = false;
};

InitialiserSource emit_initialiser(const Program& program, const Routine& initialiser);

}  // namespace biota::dsl::hipster
