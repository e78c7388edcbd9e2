// Simulanka: beside the yardstick and the reference, and how it scales.
#include "base/error.hpp"
#include "base/text.hpp"
#include "tests/bench/bench.hpp"

namespace biota::tests::bench {
namespace {

Report herd(int generations, int instances, const BenchOptions& settings) {
  return biota_run(workload("herd.sim"), {std::to_string(generations), std::to_string(instances)}, settings);
}

void herd_beside_its_yardstick(const BenchOptions& settings) {
  // As the original interpreter gives them.
  int generation = 0;
  for (const int best : {588912, 565107, 579713})
    check_value("herd's best", herd(++generation, 4, settings).number("/stats/best"), best);
  const int instances = settings.choose(256, 4);
  const int generations = settings.choose(100, 5);
  const std::vector<Report> best = best_of(
      {[&] { return herd(generations, instances, settings); },
       [&] {
         return yardstick("herd",
                          {std::to_string(instances), std::to_string(generations), std::to_string(settings.threads)});
       }},
      settings);
  check_value("herd's last best", best[0].number("/stats/best"), best[1].number("/best"));
  print_ratio("herd.sim", best[0].rate(), best[1].rate(), 0.7);
}

void maze_beside_the_reference(const BenchOptions& settings) {
  const auto run = [&](const std::string& backend) {
    return biota_run(source_folder / "examples/simulanka/maze.sim", {settings.choose("100", "2")}, settings, backend);
  };
  const Report compiled = run("cpu");
  const Report reference = run("reference");
  if (compiled.text("/hash") != reference.text("/hash")) throw Error("maze.sim differs from the reference");
  print_ratio("maze.sim's generations, to the reference", compiled.number("/step") / compiled.number("/seconds"),
              reference.number("/step") / reference.number("/seconds"));
}

void print_scale(const std::string& name, const Report& report) {
  fmt::print("  {:<42} {:>10}   {}\n", name, format_count(report.rate()), format_bytes(report.number("/peak_memory")));
}

}  // namespace

void bench_simulanka(const BenchOptions& settings) {
  print_heading("Simulanka, individuals x steps");
  herd_beside_its_yardstick(settings);
  maze_beside_the_reference(settings);
  const int most = settings.choose(100'000, 100);
  for (const auto& [generations, instances] : {std::pair(3, most / 100), {300, most / 100}, {3, most / 10}, {3, most}})
    print_scale(fmt::format("herd.sim, {} worlds, {} generations", instances, generations),
                herd(generations, instances, settings));
  for (const int walkers : {most / 10, most, most * 4}) {
    print_scale(fmt::format("crowd.sim, one world of {}", walkers),
                biota_run(workload("crowd.sim"), {"--set", fmt::format("walkers={}", walkers)}, settings));
  }
}

}  // namespace biota::tests::bench
