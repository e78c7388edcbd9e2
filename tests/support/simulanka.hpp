// Simulanka programs for tests: from parts, and at random.
#pragma once

#include "tests/support/backends.hpp"

namespace biota::tests {

/// What goes between each block's braces. Every block is on a line of its own, in this order.
struct SimParts {
  std::string environment = "steps: 1";
  std::string species = "A { p: 0 }";
  std::string spawn = "spawn A @ (0, 0);";
  std::string fitness;
  std::string mutate;
  std::string evolve = "generations: 1, instances: 1";
  std::string visualize;

  std::string text() const;
};

/// It always ends. By its seed it is of ints alone, of lists of ints, or of everything mixed.
std::string random_simulanka(u32 seed);

/// `each_backend`, with the CPU at a thread to a world and again at a thread to an individual.
std::vector<BackendCase> each_simulanka_backend();

}  // namespace biota::tests
