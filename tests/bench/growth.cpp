// Whole commands at a usual size and at ten times that: neither time nor memory should grow more than tenfold.
#include <fmt/format.h>

#include "base/text.hpp"
#include "host/system/stopwatch.hpp"
#include "tests/bench/bench.hpp"

namespace biota::tests::bench {
namespace {

struct Job {
  std::string name;
  u64 usual_size;
  /// Writes any input, and gives the words of `biota run`.
  std::function<std::string(u64 size)> prepare;
};

Report run_words(std::string_view words, const BenchOptions& settings) {
  const std::vector<std::string_view> parts = split(words, ' ');
  return biota_run(parts[0], {parts.begin() + 1, parts.end()}, settings);
}

std::string repeated(u64 count, const std::function<std::string(u64)>& piece) {
  std::string text;
  for (u64 i = 0; i < count; ++i) text += piece(i);
  return text;
}

std::vector<Job> growing_jobs() {
  const auto sized = [](const char* words) { return [=](u64 size) { return fmt::format(fmt::runtime(words), size); }; };
  const auto from_file = [](const char* name, const char* words, const std::function<std::string(u64)>& text) {
    return [=](u64 size) {
      write_file(name, text(size));
      return fmt::format("{} {}", name, words);
    };
  };
  const auto resumed = [](const std::function<std::string(u64)>& prepare) {
    return [=](u64 size) {
      run_words(prepare(size) + " --save from.biota", {});
      return std::string("from.biota --steps 0 --save to.biota");
    };
  };
  const auto cells = sized("life.hip --set width=4096 --set height={} --steps 200");
  const auto hexes = sized("grazer.critter --size 200x{} --steps 10 --set MUTATION_RATE=0");
  const auto worlds = sized("tutorial.sim --instances {} --steps 5");
  const auto genomes = sized("modulo_3.toml --set population={} --steps 3");
  const auto soup = [](u64 rows) {
    return fmt::format("x = 2048, y = {}, rule = B3/S23\n{}!", rows, repeated(rows, [](u64 y) {
                         return repeated(256,
                                         [=](u64 x) {
                                           return fmt::format("{0}b{1}o{2}", 1 + x * y % 7, 7 - x * y % 7,
                                                              x % 16 == 15 ? "\n" : "");
                                         }) +
                                "$";
                       }));
  };
  const auto listed = [](u64 count) {
    return fmt::format("size 200 {}\n{}", 200 + count / 200, repeated(count, [](u64 i) {
                         return fmt::format("critter grazer.critter {} {} 0\n", i % 200, 100 + i / 200);
                       }));
  };
  return {{"Life, rows", 4096, cells},
          {"Life, steps with statistics", 3000, sized("life.hip --steps {} --stats s.csv")},
          {"Life, frames of a GIF", 20, sized("life.hip --steps {} --video v.gif")},
          {"Life, rows dumped", 500,
           sized("life.hip --set width=2048 --set height={} --steps 1 --dump d.json --dump d.rle --dump d.npz")},
          {"Gray-Scott, rows", 512, sized("gray_scott.hip --set width=1024 --set height={} --steps 100")},
          {"An RLE file, rows", 2048, from_file("soup.rle", "--steps 10", soup)},
          {"Critters, rows", 2000, hexes},
          {"Critters, steps with ancestry", 1000,
           sized("grazer.critter --steps {} --set MUTATION_RATE=0 --ancestry a.nwk")},
          {"A world file, lines", 50'000, from_file("many.world", "--steps 1 --dump d.json", listed)},
          {"Simulanka, worlds", 20'000, worlds},
          {"Simulanka, generations", 1000, sized("tutorial.sim --steps {}")},
          {"Evolu, genomes", 10'000, genomes},
          {"A checkpoint of Life", 4096, resumed(cells)},
          {"A checkpoint of critters", 2000, resumed(hexes)},
          {"A checkpoint of Simulanka", 20'000, resumed(worlds)},
          {"A checkpoint of Evolu", 10'000, resumed(genomes)}};
}

}  // namespace

void bench_growth(const BenchOptions& settings) {
  // It has no check values, and would compile many kernels.
  if (settings.smoke) return;
  for (const char* folder : {"hipster", "critters", "simulanka", "evolu"})
    fs::copy(source_folder / "examples" / folder, ".", fs::copy_options::skip_existing | fs::copy_options::recursive);
  fmt::print("\n{:<32} {:>9} {:>9} {:>9} {:>9} {:>9}\n", "At ten times the size", "size", "seconds", "times", "MiB",
             "times");
  for (const Job& job : growing_jobs()) {
    const auto measure = [&](u64 size) {
      const std::string words = job.prepare(size);
      std::pair<double, double> least{1e9, 1e18};
      // The first may have kernels to compile.
      for (int turn = 0; turn < 2; ++turn) {
        const host::system::Stopwatch stopwatch;
        const double bytes = run_words(words, settings).number("/peak_memory");
        least = {std::min(least.first, stopwatch.seconds()), std::min(least.second, bytes)};
      }
      return least;
    };
    const auto [seconds, bytes] = measure(job.usual_size);
    const auto [more_seconds, more_bytes] = measure(10 * job.usual_size);
    fmt::print("  {:<30} {:>9} {:>9.2f} {:>9.1f} {:>9.0f} {:>9.1f}\n", job.name, 10 * job.usual_size, more_seconds,
               more_seconds / seconds, more_bytes / (1 << 20), more_bytes / bytes);
  }
}

}  // namespace biota::tests::bench
