#include "tests/support/step_counts.hpp"

namespace biota::tests {

StepCounts count_steps(const fs::path& file, const Settings& settings, u64 steps) {
  using cuda_sim::Counters;
  const ScopedVariable traffic("BIOTA_SIM_TRAFFIC", "1");
  const auto simulation = simulated_backend().run(file, {settings});
  simulation->advance(1);
  const Counters before = simulator_counters();
  simulation->advance(steps);
  const Counters after = simulator_counters();
  const auto rise = [&](u64 Counters::*counter) { return static_cast<double>(after.*counter - before.*counter); };
  const auto each = [&](u64 Counters::*counter) { return rise(counter) / static_cast<double>(steps); };
  return {each(&Counters::launches),
          each(&Counters::waits),
          each(&Counters::bytes_to_host),
          each(&Counters::warp_instructions),
          rise(&Counters::instructions) / rise(&Counters::warp_instructions),
          rise(&Counters::requested_sectors) / rise(&Counters::requests),
          rise(&Counters::local_accesses) / rise(&Counters::instructions)};
}

}  // namespace biota::tests
