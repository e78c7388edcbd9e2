#include "host/bench/measure.hpp"

#include "host/languages/languages.hpp"
#include "host/run/pace.hpp"
#include "host/system/memory.hpp"

namespace biota::host::bench {
namespace {

/// The rate of the fastest of some batches, since a busy machine only slows them.
double rate_of(model::Simulation& simulation, double seconds, const std::function<bool()>& carry_on) {
  constexpr double batches = 5;
  run::Pace pace(simulation.stride(), seconds / batches);
  double best = 0;
  const system::Stopwatch stopwatch;
  do {
    const u64 before = simulation.updates();
    const double taken = pace.advance(simulation, pace.batch());
    best = std::max(best, static_cast<double>(simulation.updates() - before) / std::max(taken, 1e-9));
  } while (stopwatch.seconds() < seconds && !simulation.has_reached_goal() && carry_on());
  return best;
}

void climb(const Workload& workload, const device::Backend& backend, double seconds,
           const std::function<bool()>& carry_on, Measurement& measurement) {
  // A few laps at each size say whether the next can be reached, and the rest of the time goes to the last.
  constexpr double share_of_a_look = 0.02;
  constexpr double share_of_timing = 0.5;
  for (std::size_t i = 0; i < workload.sizes.size() && carry_on(); ++i) {
    const auto simulation = languages::ModelFile(workload.file).open(workload.sizes[i].request, backend);
    simulation->advance(workload.steps);
    const auto updates_to_check = static_cast<double>(simulation->updates());
    const u64 hash = simulation->hash();
    measurement.updates_per_second = rate_of(*simulation, share_of_a_look * seconds, carry_on);
    measurement.kind = simulation->kind();
    measurement.hashes.push_back(hash);

    const bool is_last = i + 1 == workload.sizes.size();
    const double growth =
        is_last ? 0 : static_cast<double>(workload.sizes[i + 1].count) / static_cast<double>(workload.sizes[i].count);
    if (!is_last && growth * updates_to_check < (1 - share_of_timing) * seconds * measurement.updates_per_second)
      continue;
    if (seconds > 0) measurement.updates_per_second = rate_of(*simulation, share_of_timing * seconds, carry_on);
    return;
  }
}

}  // namespace

std::vector<Measurement> measure(const Workload& workload, const std::vector<Contestant>& contestants, double seconds,
                                 const std::function<bool()>& carry_on) {
  std::vector<Measurement> measurements;
  std::vector<u64> first_hashes;
  for (const Contestant& contestant : contestants) {
    Measurement measurement{contestant.name};
    try {
      climb(workload, contestant.backend, seconds, carry_on, measurement);
    } catch (const system::OutOfMemory& error) {
      if (measurement.hashes.empty()) measurement.error = error.what();
    } catch (const Error& error) {
      measurement.error = error.what();
    }
    if (!carry_on()) break;
    for (std::size_t i = 0; i < measurement.hashes.size(); ++i) {
      if (i == first_hashes.size()) first_hashes.push_back(measurement.hashes[i]);
      measurement.agrees = measurement.agrees && measurement.hashes[i] == first_hashes[i];
    }
    measurements.push_back(std::move(measurement));
  }
  return measurements;
}

}  // namespace biota::host::bench
