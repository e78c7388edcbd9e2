// Scores and traces genomes that a caller supplies, on any back end.
#pragma once

#include "dsl/evolu/task.hpp"
#include "host/device/backend.hpp"

namespace biota::host::evolu {

namespace k = kernels::evolu;
using dsl::evolu::Genome;
using dsl::evolu::Language;
using dsl::evolu::Tests;

/// The outputs at each step.
using Trace = std::vector<std::vector<std::string>>;

class BatchScorer;

class Evaluator {
 public:
  /// What kernels cannot run goes to the reference, with a warning: custom commands, over 63 outputs, and
  /// genomes of over 4,096 bytes.
  Evaluator(Language language, Tests tests, const device::Backend& backend, WarningSink warn = {});
  ~Evaluator();

  /// From 0 to `k::perfect_score`, which only a genome that passes every test has.
  std::vector<i64> score(std::span<const Genome> genomes);
  Trace trace(const Genome& genome);

 private:
  bool fits_kernels(const Genome& genome);
  /// It is made at the first call, for a batch of that many.
  BatchScorer& scorer(u64 count);
  i64 score_by_reference(const Genome& genome) const;
  Trace trace_by_reference(const Genome& genome) const;

  Language language_;
  Tests tests_;
  std::vector<i32> weights_;
  WarningSink warn_;
  /// It has no device if kernels cannot run the language.
  device::Backend backend_;
  std::unique_ptr<BatchScorer> scorer_;
};

/// One test of those signals, expecting nothing. Throws an Error for one that is not an input.
Tests tests_of_signals(const Language& language, const std::vector<std::string>& signals);

/// Steps with the same input and expectation share a weight, and all such groups weigh alike however rare.
std::vector<i32> step_weights(const Tests& tests, std::size_t outputs);

}  // namespace biota::host::evolu
