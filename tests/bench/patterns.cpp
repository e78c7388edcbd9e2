// Patterns beside bgolly, and what skipping costs and gains.
#include "base/error.hpp"
#include "base/text.hpp"
#include "host/system/stopwatch.hpp"
#include "tests/bench/bench.hpp"
#include "tests/support/golly.hpp"

namespace biota::tests::bench {
namespace {

/// bgolly has no clock for stepping alone, so the time that it takes to load the file is taken off.
double bgolly_seconds(const fs::path& file, const std::string& algorithm, u64 steps) {
  const auto time_to = [&](u64 generation) {
    const host::system::Stopwatch stopwatch;
    run_bgolly(file, algorithm, generation, {}, golly_folder / "Rules", std::max<u64>(generation, 1));
    return stopwatch.seconds();
  };
  return std::max(time_to(steps) - time_to(0), 1e-4);
}

void race(std::string_view name, const fs::path& file, const std::string& algorithm, u64 steps, double target,
          const BenchOptions& settings) {
  const auto ours = [&] { return biota_run(file, {"--steps", std::to_string(steps)}, settings); };
  const double seconds = best_of({ours}, settings)[0].number("/seconds");
  print_ratio(name, static_cast<double>(steps) / seconds,
              static_cast<double>(steps) / bgolly_seconds(file, algorithm, steps), target);
}

}  // namespace

void bench_patterns(const BenchOptions& settings) {
  print_heading("Patterns, in generations, beside bgolly");
  const std::string side = settings.choose("2048", "64");
  const std::string torus = fmt::format(":T{0},{0}", side);
  const std::tuple<const char*, std::string, const char*, u64, double> soups[] = {
      {"Life soup on a torus", "B3/S23" + torus, "QuickLife", 1024, 300},
      {"Life soup, unbounded", "B3/S23", "QuickLife", 1024, 20},
      {"Generations soup on a torus", "345/2/4" + torus, "Generations", 64, 100},
      {"WireWorld soup on a torus", "WireWorld" + torus, "RuleLoader", 64, 100},
      {"Radius-5 Larger than Life on a torus", "R5,C0,M1,S34..58,B34..45,NM" + torus, "Larger than Life", 128, 10}};
  for (const auto& [name, rule, algorithm, steps, target] : soups) {
    const Report made(run_biota({"run", "--rule", rule, "--soup", "0.5", "--soup-size", side + "x" + side, "--steps",
                                 "0", "--dump", "soup.rle", "--json"}));
    race(name, "soup.rle", algorithm, settings.choose<u64>(steps, 4), target, settings);
  }

  print_heading("Skipping, beside the same without");
  const std::string huge = settings.choose("16384", "256");
  const auto compare = [&](std::string_view name, const fs::path& file, const std::vector<std::string>& options,
                           double target) {
    const auto with = [&](const char* turned_off) {
      return [&, turned_off] {
        const ScopedVariable skipping("BIOTA_NO_SKIPPING", turned_off);
        return biota_run(file, options, settings);
      };
    };
    const std::vector<Report> runs = best_of({with(""), with("1")}, settings);
    if (runs[0].text("/hash") != runs[1].text("/hash")) throw Error("skipping changed the result of {}", name);
    print_ratio(name, runs[0].rate(), runs[1].rate(), target);
  };
  const fs::path life = source_folder / "examples/hipster/life.hip";
  compare("Dense Life, 16,384 to a side", life,
          {"--set", "width=" + huge, "--set", "height=" + huge, "--steps", "1024"}, 0.95);
  compare("Dense Life, 2,048 to a side", life, {"--set", "width=" + side, "--set", "height=" + side, "--steps", "2048"},
          0.95);
  compare("An acorn, 16,384 to a side", life,
          {"--set", "width=" + huge, "--set", "height=" + huge, "--init", "acorn", "--steps", "1024"}, 0);
}

}  // namespace biota::tests::bench
