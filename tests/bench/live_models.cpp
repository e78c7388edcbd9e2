#include "tests/bench/live_models.hpp"

#include "host/run/pace.hpp"

namespace biota::tests::bench {

host::model::Request sized(const fs::path& file, bool is_large) {
  const std::string extension = file.extension();
  if (file.stem() == "elementary") return {{{"width", is_large ? "4000000" : "640"}}};
  if (extension == ".hip")
    return is_large ? host::model::Request{{{"width", "2048"}, {"height", "2048"}}} : host::model::Request();
  if (extension == ".rle") return {.options = {{"size", is_large ? "4096x4096" : "256x256"}, {"soup", "0.4"}}};
  if (extension == ".sim") return {{{"instances", is_large ? "400" : "8"}}};
  if (extension == ".toml") return {{{"population", is_large ? "8192" : "32"}}};
  if (!is_large) return {};
  return {.options = {{"size", "500x600"}, {"populate", source_folder / "examples/critters/grazer.critter:10000"}}};
}

double rate_over(host::model::Simulation& simulation, double seconds) {
  host::run::Pace pace(simulation.stride(), seconds / 3);
  simulation.advance(1);
  const u64 before = simulation.updates();
  double taken = 0;
  while (taken < seconds && !simulation.has_reached_goal()) taken += pace.advance(simulation, pace.batch());
  return static_cast<double>(simulation.updates() - before) / std::max(taken, 1e-9);
}

std::vector<double> speeds_of(const std::vector<std::unique_ptr<host::model::Simulation>>& copies,
                              host::model::Simulation& scout, const BenchOptions& settings) {
  const double rate = rate_over(scout, settings.choose(0.1, 0.01));
  const double updates_of_step =
      static_cast<double>(scout.updates()) / static_cast<double>(std::max<u64>(scout.step(), 1));
  // A multiple of every depth of pass that is tried, if a lap has room for it.
  const u64 unit = 2 * scout.stride();
  const u64 steps = (static_cast<u64>(0.03 * rate / std::max(updates_of_step, 1.0)) / unit + 1) * unit;

  std::vector<std::vector<double>> speeds(copies.size());
  for (int lap = 0; lap < settings.choose(15, 1) && (lap == 0 || !copies[0]->has_reached_goal()); ++lap) {
    double usual = 0;
    for (std::size_t i = 0; i < copies.size(); ++i) {
      const host::system::Stopwatch stopwatch;
      copies[i]->advance(steps);
      if (i == 0) usual = stopwatch.seconds();
      speeds[i].push_back(i == 0 ? 1 : usual / stopwatch.seconds());
    }
  }
  std::vector<double> medians;
  for (std::size_t i = 0; i < copies.size(); ++i) {
    if (copies[i]->hash() != copies[0]->hash())
      throw Error("two copies have other hashes: {}", copies[i]->description());
    std::ranges::sort(speeds[i]);
    medians.push_back(speeds[i][speeds[i].size() / 2]);
  }
  return medians;
}

}  // namespace biota::tests::bench
