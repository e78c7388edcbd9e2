// Random rules on the CPU, and the time that a large grid takes to set up.
#include <fmt/format.h>

#include <cmath>

#include "base/error.hpp"
#include "tests/bench/bench.hpp"

namespace biota::tests::bench {

void bench_stochastic(const BenchOptions& settings) {
  print_heading("Random rules, in cell updates, beside the Ising yardstick");
  const std::string size = settings.choose("4096", "1024");
  const std::string steps = settings.choose("400", "200");
  std::vector<std::function<Report()>> contestants{
      [&] {
        return yardstick("ising", {size, steps, std::to_string(settings.threads)});
      },
      [&] {
        return biota_run(workload("ising.hip"), {"--set", "size=" + size, "--steps", steps}, settings);
      }};
  const std::vector<std::string> examples{"forest_fire.hip", "epidemic.hip", "sand.hip", "predators.hip",
                                          "schelling.hip"};
  for (const std::string& name : std::span(examples).first(settings.choose<std::size_t>(examples.size(), 1))) {
    contestants.emplace_back([&] {
      return biota_run(source_folder / "examples/hipster" / name,
                       {"--set", "width=" + size, "--set", "height=" + size, "--steps", steps}, settings);
    });
  }
  const std::vector<Report> runs = best_of(contestants, settings);
  // Onsager and Yang's, at the workload's temperature.
  constexpr double magnetisation = 0.9113;
  for (const double found : {runs[0].number("/magnetisation"), runs[1].number("/stats/magnetisation")}) {
    if (std::fabs(found - magnetisation) > settings.choose(0.001, 0.004))
      throw Error("the magnetisation is {}, where it should be {}", found, magnetisation);
  }
  print_ratio("ising.hip", runs[1].rate(), runs[0].rate(), 0.6);
  for (std::size_t i = 2; i < runs.size(); ++i)
    print_ratio(examples[i - 2], runs[i].rate(), runs[0].rate(), i == 2 ? 0.1 : 0);
}

void bench_set_up(const BenchOptions& settings) {
  const std::string size = settings.choose("16384", "1024");
  fmt::print("\nSet-up of {0} x {0} cells with warm kernels\n", size);
  const auto describe = [&](std::string_view name, const fs::path& file, std::vector<std::string> options) {
    options.insert(options.end(), {"--steps", "1024"});
    double seconds = INFINITY;
    double of_generation = INFINITY;
    for (int run = 0; run < settings.choose(4, 1); ++run) {
      const Report report = biota_run(file, options, settings);
      seconds = std::min(seconds, report.number("/setup_seconds"));
      of_generation = std::min(of_generation, report.number("/seconds") / 1024);
    }
    fmt::print("  {:<42} {:>8.3f} s, or {:.0f} generations\n", name, seconds, seconds / of_generation);
  };
  describe("life.hip (target: 300 generations)", workload("life.hip"), {"--set", "size=" + size});
  describe("The example, which draws for each cell", source_folder / "examples/hipster/life.hip",
           {"--set", "width=" + size, "--set", "height=" + size});
}

}  // namespace biota::tests::bench
