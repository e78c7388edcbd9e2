// The examples, which are models as people write them, and how fast each compiler makes them.
#include <fmt/format.h>

#include <cmath>

#include "base/text.hpp"
#include "tests/bench/live_models.hpp"

namespace biota::tests::bench {
namespace {

/// The compilers to set beside the usual one, by name, as far as they are installed.
std::map<std::string, fs::path> other_compilers() {
  std::map<std::string, fs::path> found;
  if (const auto path = host::system::find_program("g++-11")) found["g++ 11"] = *path;
  if (!fs::exists(test_python())) return found;
  const Finished zig = run_program(test_python(), {"-c", "import ziglang; print(ziglang.__path__[0])"});
  if (zig.status == 0) found["zig"] = fs::path(trim(zig.output)) / "zig";
  return found;
}

}  // namespace

void bench_examples(const BenchOptions& settings) {
  fmt::print("\n{:<32} {:>10} {:>10}\n", "Updates a second, untuned", "as it is", "large");
  const BackendCase cpu = cpu_backend(settings.threads);
  for (const fs::path& file : example_models()) {
    const auto rate = [&](const host::model::Request& request) {
      const auto simulation = cpu.run(file, request);
      const double seconds = settings.choose(0.2, 0.001);
      return format_count(std::max(rate_over(*simulation, seconds), rate_over(*simulation, seconds)));
    };
    fmt::print("  {:<30} {:>10} {:>10}\n", file.filename().string(), rate({}), rate(sized(file, !settings.smoke)));
    if (settings.smoke) break;
  }
}

void bench_compilers(const BenchOptions& settings) {
  const std::map<std::string, fs::path> others = other_compilers();
  const BackendCase cpu = cpu_backend(settings.threads);
  fmt::print("\n{:<32}", "Speed, to the usual compiler's");
  for (const auto& other : others) fmt::print(" {:>10}", other.first);
  std::vector<double> logarithms(others.size());
  double count = 0;
  // One for each kind of kernel.
  for (const char* name : {"hipster/life.hip", "hipster/cyclic.hip", "hipster/gray_scott.hip", "hipster/ising.hip",
                           "hipster/forest_fire.hip", "hipster/sand.hip", "hipster/lenia.hip", "critters/meadow.world",
                           "simulanka/flock.sim", "simulanka/maze.sim", "evolu/modulo_3.toml"}) {
    const fs::path file = source_folder / "examples" / name;
    const host::model::Request request = sized(file, !settings.smoke);
    std::vector<std::unique_ptr<host::model::Simulation>> copies;
    copies.push_back(cpu.run(file, request));
    for (const auto& other : others) {
      const ScopedVariable compiler("BIOTA_CXX", other.second);
      copies.push_back(cpu.run(file, request));
    }
    const std::vector<double> speeds = speeds_of(copies, *cpu.run(file, request), settings);
    fmt::print("\n  {:<30}", file.filename().string());
    for (std::size_t i = 0; i < others.size(); ++i) {
      fmt::print(" {:>10.2f}", speeds[i + 1]);
      logarithms[i] += std::log(speeds[i + 1]);
    }
    ++count;
    if (settings.smoke) break;
  }
  fmt::print("\n  {:<30}", "geometric mean");
  for (const double sum : logarithms) fmt::print(" {:>10.2f}", std::exp(sum / count));
  fmt::print("\n");
}

}  // namespace biota::tests::bench
