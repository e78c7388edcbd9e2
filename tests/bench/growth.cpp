// Whole commands at a usual size and at ten times that: neither time nor memory should grow more than tenfold.
#include <fmt/format.h>

#include "base/text.hpp"
#include "host/system/control_groups.hpp"
#include "host/system/stopwatch.hpp"
#include "tests/bench/bench.hpp"
#include "tests/support/served.hpp"
#if BIOTA_HAS_VIEWER
#include "tests/support/window_rig.hpp"
#endif

namespace biota::tests::bench {
namespace {

struct Job {
  std::string name;
  u64 usual_size;
  /// Writes any input, and gives the words of the command: those after `biota`, or `python` and a program.
  std::function<std::string(u64 size)> prepare;
};

struct Cost {
  double seconds = 0;
  double bytes = 0;
};

/// From its start until a user has had a step, a picture and, of critters, the whole world.
Cost cost_of_serving(const std::string& words) {
  const host::system::Stopwatch stopwatch;
  const Served server(words);
  User user(server, "write");
  user.post("/step");
  check_value("the status of /picture", user.send("GET", "/picture").status, 200);
  if (words.find(".critter") != std::string::npos)
    check_value("the status of /world", user.send("GET", "/world").status, 200);
  const double seconds = stopwatch.seconds();
  // The server is this thread's newest child.
  const std::string children = read_file("/proc/thread-self/children");
  const std::string status = fmt::format("/proc/{}/status", words_of(children, " ").back());
  return {seconds, 1024 * static_cast<double>(host::system::read_number(status, "VmHWM:").value())};
}

/// GNU time gives the peak memory of a command that ends by itself.
Cost cost_of(std::string_view words, const BenchOptions& settings) {
  constexpr std::string_view serve = "serve ";
  if (words.starts_with(serve))
    return cost_of_serving(fmt::format("{} --backend cpu --threads {}", words.substr(serve.size()), settings.threads));
  constexpr std::string_view python = "python ";
  std::vector<std::string> command{"--format=%M", "--output=peak.txt"};
  if (words.starts_with(python)) {
    command.insert(command.end(),
                   {test_python(), "-c", "import biota, copy; " + std::string(words.substr(python.size()))});
  } else {
    command.push_back(build_folder / "biota");
    for (const std::string_view word : split(words, ' ')) command.emplace_back(word);
    command.insert(command.end(), {"--backend", "cpu", "--threads", std::to_string(settings.threads)});
  }
  const ScopedVariable package("PYTHONPATH", build_folder / "python");
  const host::system::Stopwatch stopwatch;
  const Finished finished = run_program("time", command);
  const double seconds = stopwatch.seconds();
  if (finished.status != 0) throw Error("`{}` failed:\n{}", words, finished.output);
  return {seconds, 1024 * std::stod(read_file("peak.txt"))};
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
      return fmt::format("run {} {}", name, words);
    };
  };
  // The file that one command writes is what another reads.
  const auto chained = [](const std::function<std::string(u64)>& prepare, const char* output, const char* words) {
    return [=](u64 size) {
      cost_of(prepare(size) + ' ' + output, {});
      return std::string(words);
    };
  };
  const auto resumed = [&](const std::function<std::string(u64)>& prepare) {
    return chained(prepare, "--save from.biota", "run from.biota --steps 0 --save to.biota");
  };
  const auto cells = sized("run life.hip --set width=4096 --set height={} --steps 200");
  const auto hexes = sized("run grazer.critter --size 200x{} --steps 10 --set MUTATION_RATE=0");
  const auto worlds = sized("run tutorial.sim --instances {} --steps 5");
  const auto genomes = sized("run modulo_3.toml --set population={} --steps 3");
  const auto reaction = sized("run gray_scott.hip --set width=1024 --set height={} --steps 0");
  const auto plane = sized("run --rule B3/S23 --soup 0.4 --soup-size 512x{} --steps 500 --algorithm tiles");
  const auto search = sized(
      "search --size 64x64 --soup 0.4 --vary rule=life-like --minimise edges --map population=0:4096:10 --steps 100 "
      "--evaluations {} --out found.csv --restart");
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
  std::vector<Job> jobs{
      {"Life, rows", 4096, cells},
      {"Life, steps with statistics", 3000, sized("run life.hip --steps {} --stats s.csv")},
      {"Life, frames of a GIF", 20, sized("run life.hip --steps {} --video v.gif")},
      {"Life, rows dumped", 500,
       sized("run life.hip --set width=2048 --set height={} --steps 1 --dump d.json --dump d.rle --dump d.npz")},
      {"Gray-Scott, rows", 512, sized("run gray_scott.hip --set width=1024 --set height={} --steps 100")},
      {"An RLE file, rows", 2048, from_file("soup.rle", "--steps 10", soup)},
      {"Critters, rows", 2000, hexes},
      {"Critters, steps with ancestry", 1000,
       sized("run grazer.critter --steps {} --set MUTATION_RATE=0 --ancestry a.nwk")},
      {"A world file, lines", 50'000, from_file("many.world", "--steps 1 --dump d.json", listed)},
      {"Simulanka, worlds", 20'000, worlds},
      {"Simulanka, generations", 1000, sized("run tutorial.sim --steps {}")},
      {"Evolu, genomes", 10'000, genomes},
      {"A checkpoint of Life", 4096, resumed(cells)},
      {"A checkpoint of critters", 2000, resumed(hexes)},
      {"A checkpoint of Simulanka", 20'000, resumed(worlds)},
      {"A checkpoint of Evolu", 10'000, resumed(genomes)},
      {"Chance and measures, rows", 2048,
       sized("run ising.hip --set width=2048 --set height={} --steps 100 --stats s.csv")},
      {"Swaps, rows", 1024, sized("run predators.hip --set width=1024 --set height={} --steps 50")},
      {"A wide kernel, in singles, rows", 512, sized("run lenia.hip --set width=1024 --set height={} --steps 20")},
      {"Lenia's catalogue, rows", 512, sized("run creatures.json --size 1024x{} --steps 20")},
      {"Built-in measures, rows", 1024,
       sized("run --size 1024x{} --soup 0.4 --steps 50 --measure activity,entropy,edges,centre --stats s.csv")},
      {"A condition, steps", 3000, sized("run life.hip --until step>={0} --steps {0}")},
      {"NumPy arrays in and out, rows", 512,
       [=](u64 rows) {
         cost_of(reaction(rows) + " --dump in.npz", {});
         return reaction(rows) + " --pattern in.npz --dump out.npz";
       }},
      {"A space-time array, steps", 5000, sized("run elementary.hip --steps {} --space-time rows.npy")},
      {"Tiles, rows of soup", 512, plane},
      {"HashLife, rows of soup", 64,
       sized("run --rule B3/S23 --soup 0.4 --soup-size 64x{} --steps 2^16 --algorithm hashlife")},
      {"A macrocell file, rows", 512, chained(plane, "--dump in.mc", "run in.mc --steps 0 --dump out.mc")},
      {"Critters of 2025, rows", 400,
       sized("run fall_2025/forager.critter --dialect fall-2025 --size 200x{} --steps 20")},
      {"Lineages and traits, rows", 1000,
       sized("run grazer.critter --size 200x{} --steps 50 --measure species,traits,actions --stats s.csv --muller "
             "m.svg")},
      {"A sweep, runs with series", 1000,
       sized("sweep --size 64x64 --soup 0.4 --seeds {} --steps 100 --every 20 --series s.csv --out r.csv --restart")},
      {"A search, evaluations", 5000, search},
      {"The server, rows of critters", 1000, sized("serve grazer.critter --size 200x{} --history 1024")},
      {"The server, rows of Life", 512, sized("serve life.hip --set width=1024 --set height={} --history 1024")},
      {"Python, runs of a batch", 500,
       sized("python biota.Batch('gray_scott.hip', set=dict(width=64, height=64), seeds={}).advance(20).field('v')")},
      {"Python, rows of a copy", 4096,
       sized("python copy.copy(biota.load('life.hip', set=dict(width=4096, height={})).advance(9)).field('alive')")}};
  if (BIOTA_HAS_VIEWER == 0) return jobs;
  jobs.push_back({"The viewer, rows with history", 4096,
                  sized("view life.hip --set width=4096 --set height={} --steps 2000 --rate unlimited --frames 5")});
  jobs.push_back({"The viewer, rows of results", 1000,
                  chained(sized("sweep --size 64x64 --soup 0.4 --seeds {} --steps 10 --restart"), "--out runs.csv",
                          "view --size 64x64 --soup 0.4 --results runs.csv --frames 30")});
  return jobs;
}

}  // namespace

void bench_growth(const BenchOptions& settings) {
  // It has no check values, and would compile many kernels.
  if (settings.smoke) return;
  for (const char* folder : {"hipster", "critters", "simulanka", "evolu", "lenia"})
    fs::copy(source_folder / "examples" / folder, ".", fs::copy_options::skip_existing | fs::copy_options::recursive);
#if BIOTA_HAS_VIEWER
  const VirtualDisplay display;
#endif
  fmt::print("\n{:<32} {:>9} {:>9} {:>9} {:>9} {:>9}\n", "At ten times the size", "size", "seconds", "times", "MiB",
             "times");
  for (const Job& job : growing_jobs()) {
    const auto measure = [&](u64 size) {
      const std::string words = job.prepare(size);
      // The first may have kernels to compile.
      const Cost first = cost_of(words, settings);
      const Cost second = cost_of(words, settings);
      return Cost{std::min(first.seconds, second.seconds), std::min(first.bytes, second.bytes)};
    };
    const auto [seconds, bytes] = measure(job.usual_size);
    const auto [more_seconds, more_bytes] = measure(10 * job.usual_size);
    fmt::print("  {:<30} {:>9} {:>9.2f} {:>9.1f} {:>9.0f} {:>9.1f}\n", job.name, 10 * job.usual_size, more_seconds,
               more_seconds / seconds, more_bytes / (1 << 20), more_bytes / bytes);
  }
}

}  // namespace biota::tests::bench
