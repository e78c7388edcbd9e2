// Critter worlds in tests and benchmarks.
#pragma once

#include "dsl/critter/rules.hpp"
#include "tests/support/backends.hpp"

namespace biota::tests {

/// Each back end, with the CPU taking turns in order, with helpers and in parallel.
std::vector<BackendCase> each_critter_backend();

/// A valid program that does a little of everything, and breeds.
std::string random_rules(u32 seed, dsl::critter::Dialect dialect);
/// One whose turns are mostly long loops, of the kinds that are solved and the kinds that are not.
std::string random_loops(u32 seed);

/// Writes a crowded world of several random species into the working folder, and gives its file and options.
std::pair<fs::path, host::model::Request> write_random_world(u32 seed, bool of_2025 = false);

/// The steady workload: no births, deaths or chance. Scale 1 is 10,000 critters, and it multiplies both sides.
/// It writes into the working folder, and gives the world file.
fs::path write_steady_world(int scale, bool sorted_by_column = false);
/// What tests/bench/yardsticks/steady.cpp prints of the same state.
i64 steady_checksum(host::model::Simulation& simulation);

}  // namespace biota::tests
