// Seeded random Evolu genomes and tests.
#pragma once

#include <random>

#include "dsl/evolu/task.hpp"

namespace biota::tests {

dsl::evolu::Genome random_bytes(std::mt19937& random, std::size_t length);

/// Uniform bytes make rules that mostly never fire. These have few variables and short rules, so most of them do.
dsl::evolu::Genome lively_genome(std::mt19937& random, std::size_t length);

/// For two inputs and two outputs.
dsl::evolu::Tests random_tests(std::mt19937& random, int tests, int signals_each);

inline dsl::evolu::Language two_by_two() {
  return dsl::evolu::Language::with_standard_pack("AB", {"a", "b"}, {"p", "q"});
}

}  // namespace biota::tests
