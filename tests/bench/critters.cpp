// Critter worlds on the CPU.
#include "tests/support/critters.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "tests/bench/bench.hpp"

namespace biota::tests::bench {

void bench_critters(const BenchOptions& settings) {
  print_heading("Critters, in turns");
  const auto world_of = [&](const fs::path& world, const std::string& steps, const std::string& turns) {
    return [=] { return biota_run(world, {"--steps", steps, "--turns", turns}, settings); };
  };
  const fs::path small = write_steady_world(1);
  const std::string steps = settings.choose("2000", "20");
  const std::vector<Report> steady = best_of({[&] {
                                                return yardstick("steady", {small, steps});
                                              },
                                              world_of(small, steps, "auto")},
                                             settings);
  const auto simulation = cpu_backend(settings.threads).run(small);
  simulation->advance(std::stoul(steps));
  check_value("the steady world's checksum", static_cast<double>(steady_checksum(*simulation)),
              steady[0].number("/checksum"));
  print_ratio("steady, 10,000", steady[1].rate(), steady[0].rate(), 0.4);
  if (settings.smoke) return;

  const fs::path large = write_steady_world(10);
  const Report million = best_of({world_of(large, "40", "auto")}, settings)[0];
  print_ratio("steady, a million, beside 10,000", million.rate(), steady[1].rate(), 0.3);
  fmt::print("  peak memory {:.0f} MB (target: under 400 MB)\n", million.number("/peak_memory") / 1e6);

  fmt::print("\n{:<44} {:>10} {:>13} {:>12} {:>12} {:>8}\n", "Turns in parallel", "per second", "rounds a step",
             "most rounds", "tries a turn", "peak MB");
  const std::pair<const char*, fs::path> worlds[] = {
      {"10,000", small},
      {"a million (target: 20 rounds)", large},
      {"a million, by column (target: 40 rounds)", write_steady_world(10, true)}};
  for (const auto& [name, world] : worlds) {
    const Report run = world_of(world, world == small ? "500" : "12", "parallel")();
    fmt::print("  {:<42} {:>10} {:>13.1f} {:>12} {:>12.2f} {:>8.0f}\n", name, format_count(run.rate()),
               run.number("/counters/rounds_per_step"), run.text("/counters/most_rounds"),
               run.number("/counters/tries_per_turn"), run.number("/peak_memory") / 1e6);
  }
}

void bench_evolution(const BenchOptions& settings) {
  if (settings.smoke) return;
  const fs::path examples = source_folder / "examples/critters";
  const fs::path meadow = examples / "meadow.world";
  const auto run_of = [](const fs::path& world, const std::vector<std::string>& options, int threads) {
    return [=] { return biota_run(world, options, {threads}); };
  };
  const std::vector<std::string> wide{"--steps", "500", "--size", "500x600"};
  const std::vector<std::string> short_run{"--steps", "1000"};
  const Report evolution = biota_run(meadow, {"--steps", "100000", "--save", "evolved.biota"}, settings);
  const fs::path steady = write_steady_world(1);
  const std::vector<Report> runs =
      best_of({[&] {
                 return yardstick("steady", {steady, "2000"});
               },
               run_of(meadow, wide, 1), run_of(meadow, wide, settings.threads), run_of(meadow, short_run, 1),
               run_of("evolved.biota", short_run, 1), run_of(meadow, short_run, settings.threads),
               run_of("evolved.biota", short_run, settings.threads)},
              settings);
  print_heading("Evolving critters, in turns");
  print_ratio("meadow at 500 x 600, one thread", runs[1].rate(), runs[0].rate(), 0.15);
  print_ratio("all threads, beside one", runs[2].rate(), runs[1].rate(), 1.4);
  print_ratio("after 100,000 steps, beside its opening", runs[6].rate(), runs[5].rate(), 0.5);
  print_ratio("the same on one thread", runs[4].rate(), runs[3].rate());

  fmt::print("\n{:<44} {:>10} {:>10} {:>8} {:>9} {:>8}\n", "", "per second", "population", "genomes", "births",
             "peak MB");
  const auto report = [](const std::string& name, const Report& run) {
    fmt::print("  {:<42} {:>10} {:>10} {:>8} {:>9} {:>8.1f}\n", name, format_count(run.rate()),
               run.text("/stats/population"), run.text("/stats/genomes"), run.text("/stats/births"),
               run.number("/peak_memory") / 1e6);
  };
  report("meadow.world, 100,000 steps", evolution);
  report("orchard.world, 20,000 steps",
         biota_run(examples / "fall_2025/orchard.world", {"--steps", "20000", "--dialect", "fall-2025"}, settings));
  std::vector<std::string> million{"--steps", "300", "--size", "3500x4800"};
  for (const char* crowd : {"grazer.critter:485000", "hunter.critter:30000", "lover.critter:485000"})
    million.insert(million.end(), {"--populate", examples / crowd});
  report("a meadow of a million, 300 steps", biota_run(meadow, million, settings));
}

}  // namespace biota::tests::bench
