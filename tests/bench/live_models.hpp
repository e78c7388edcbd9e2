// Timing the examples in this process.
#pragma once

#include "tests/bench/bench.hpp"

namespace biota::tests::bench {

/// An example at a size that leaves the processor's caches or fills its cores, or else at a small one.
host::model::Request sized(const fs::path& file, bool is_large);

/// Updates a second, for steps that take about that long.
double rate_over(host::model::Simulation& simulation, double seconds);

/// The speed of each copy of a model, as a multiple of the first's. All take the same steps, in laps by turns, and the
/// median lap counts. `scout` is one more copy, which finds how long a lap should be. Throws an Error if hashes differ.
std::vector<double> speeds_of(const std::vector<std::unique_ptr<host::model::Simulation>>& copies,
                              host::model::Simulation& scout, const BenchOptions& settings);

}  // namespace biota::tests::bench
