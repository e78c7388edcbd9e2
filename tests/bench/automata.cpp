// Automata on the CPU.
#include <fmt/format.h>

#include "base/text.hpp"
#include "host/device/processor.hpp"
#include "host/system/stopwatch.hpp"
#include "tests/bench/bench.hpp"

namespace biota::tests::bench {
namespace {

std::function<Report()> automaton(const std::string& name, const std::string& size, const std::string& steps,
                                  const BenchOptions& settings, int vector_bits = host::device::native_vector_bits()) {
  return [=] {
    return biota_run(workload(name),
                     {"--set", "size=" + size, "--steps", steps, "--vector-bits", std::to_string(vector_bits)},
                     settings);
  };
}

}  // namespace

double corner_of_heat(const std::string& size, int steps, const host::device::Backend& backend) {
  const auto simulation = host::languages::ModelFile(workload("heat.hip")).open({{{"size", size}}}, backend);
  simulation->advance(steps);
  const std::string json = exported(*simulation, "dump", "heat.json");
  return std::stod(json.substr(json.find("[\n[") + 3, 30));
}

void bench_automata(const BenchOptions& settings) {
  const std::string threads = std::to_string(settings.threads);
  print_heading("Automata, in cell updates");

  const std::string size = settings.choose("16384", "512");
  const std::string steps = settings.choose("1024", "100");
  const auto life_by_hand = [&] { return yardstick("life", {size, steps, threads}); };
  const std::vector<Report> life =
      best_of({life_by_hand, automaton("life.hip", size, steps, settings),
               automaton("day_and_night.hip", size, steps, settings), automaton("disguised.hip", size, steps, settings),
               automaton("hard_count.hip", size, steps, settings), automaton("star_wars.hip", size, steps, settings)},
              settings);
  check_value("life.hip's population", life[1].number("/stats/alive"), life[0].number("/alive"));
  print_ratio("life.hip", life[1].rate(), life[0].rate(), 1.5);
  print_ratio("day_and_night.hip", life[2].rate(), life[0].rate(), 0.6);
  print_ratio("disguised.hip", life[3].rate(), life[0].rate(), 0.6);
  print_ratio("hard_count.hip", life[4].rate(), life[0].rate(), 0.6);
  print_ratio("star_wars.hip", life[5].rate(), life[0].rate(), 0.25);

  const std::string heat_size = settings.choose("4096", "256");
  const auto heat_by_hand = [&] { return yardstick("heat", {heat_size, "100", threads}); };
  const std::vector<Report> heat = best_of({heat_by_hand, automaton("heat.hip", heat_size, "100", settings)}, settings);
  check_value("heat.hip's corner", corner_of_heat(heat_size, 100, cpu_backend(settings.threads).open()),
              heat[0].number("/corner"));
  print_ratio("heat.hip", heat[1].rate(), heat[0].rate(), 2.0);

  for (int bits = host::device::native_vector_bits() / 2; bits >= 128; bits /= 2) {
    const std::vector<Report> held = best_of({life_by_hand, automaton("life.hip", size, steps, settings, bits),
                                              heat_by_hand, automaton("heat.hip", heat_size, "100", settings, bits)},
                                             settings);
    print_ratio(fmt::format("life.hip held to {}-bit vectors", bits), held[1].rate(), held[0].rate());
    print_ratio(fmt::format("heat.hip held to {}-bit vectors", bits), held[3].rate(), held[2].rate());
  }
}

void bench_large_grid(const BenchOptions& settings) {
  print_heading("A large grid, beside a sixteenth of it");
  const std::string size = settings.choose("65536", "2048");
  const std::vector<Report> runs = best_of({automaton("life.hip", settings.choose("16384", "512"), "1024", settings),
                                            automaton("life.hip", size, "128", settings)},
                                           settings);
  print_ratio(fmt::format("life.hip at {0} x {0}", size), runs[1].rate(), runs[0].rate(), 0.7);
  fmt::print("  peak memory {} (target: under 1.3 GiB); set-up {:.1f} s, and {:.1f} s for the smaller\n",
             format_bytes(runs[1].number("/peak_memory")), runs[1].number("/setup_seconds"),
             runs[0].number("/setup_seconds"));
}

void bench_start_up(const BenchOptions& settings) {
  fmt::print("\n{:<44} {:>10} {:>10}\n", "Whole command for one step, in seconds", "first run", "cached");
  const ScopedVariable empty_cache("XDG_CACHE_HOME", fs::current_path() / "cache");
  for (const fs::path& example : files_in(source_folder / "examples/hipster")) {
    const auto seconds = [&] {
      const host::system::Stopwatch stopwatch;
      biota_run(example, {"--steps", "1"}, settings);
      return stopwatch.seconds();
    };
    const double first = seconds();
    fmt::print("  {:<42} {:>10.2f} {:>10.3f}\n", example.filename().string(), first, seconds());
    if (settings.smoke) break;
  }
  fmt::print("  {:<42} {:>10} {:>10}\n", "target", "2", "0.1");
}

}  // namespace biota::tests::bench
