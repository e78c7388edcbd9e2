// A task file: a language, the tests that a program must pass, and how to search for one.
#pragma once

#include "base/diagnostics.hpp"
#include "base/settings.hpp"
#include "dsl/evolu/language.hpp"
#include "kernels/evolu/breeding.hpp"

namespace biota::dsl::evolu {

/// Signals by their places among the inputs and the outputs.
struct TestStep {
  /// `k::start_signal` for the start.
  i32 input = k::start_signal;
  std::vector<u8> expected;

  friend bool operator==(const TestStep&, const TestStep&) = default;
};

/// Every test in turn, each beginning with the start.
using Tests = std::vector<TestStep>;

struct Task {
  Language language;
  Tests tests;
  k::Breeding breeding{};
  i32 generations = 0;
  /// The numbers of the search.
  std::vector<Settable> constants;
};

constexpr i32 longest_kernel_genome = 4096;
constexpr std::size_t most_test_steps = 100'000;

bool looks_like_task(const Source& source);

/// Throws a SourceError, or an Error for a bad setting.
Task read_task(const Source& source, const Settings& settings, const WarningSink& warn);

}  // namespace biota::dsl::evolu
