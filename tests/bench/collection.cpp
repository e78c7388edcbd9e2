// Famous patterns and Golly's whole collection, as whole commands beside bgolly's.
#include <cmath>
#include <limits>

#include "base/error.hpp"
#include "base/text.hpp"
#include "host/system/stopwatch.hpp"
#include "tests/bench/bench.hpp"
#include "tests/support/golly.hpp"

namespace biota::tests::bench {
namespace {

constexpr double no_time = std::numeric_limits<double>::infinity();

double seconds_of(const std::string& program, const std::vector<std::string>& arguments) {
  const host::system::Stopwatch stopwatch;
  return run_program(program, arguments).status == 0 ? stopwatch.seconds() : no_time;
}

class Contest {
 public:
  Contest(CollectionPattern pattern, const BenchOptions& settings)
      : pattern_(std::move(pattern)),
        settings_(settings),
        first_step_(static_cast<u64>(biota_run(pattern_.path, {"--steps", "0"}, settings).number("/step"))),
        algorithms_(bgolly_algorithms(pattern_.path)) {
    std::tie(file_, rules_) = pattern_.for_bgolly();
  }

  double ours(u64 steps) const {
    return seconds_of(build_folder / "biota", {"run", pattern_.path, "--steps", std::to_string(steps), "--threads",
                                               std::to_string(settings_.threads)});
  }

  /// By the algorithm that was the fastest when they were last compared.
  double theirs(u64 steps) const { return seconds_of("bgolly", bgolly_arguments(algorithms_[0], steps)); }

  /// As `theirs`, after comparing them. The second is stopped once it has lost.
  double better_of_theirs(u64 steps) {
    const double first = theirs(steps);
    if (algorithms_.size() == 1) return first;
    std::vector<std::string> arguments = bgolly_arguments(algorithms_[1], steps);
    arguments.insert(arguments.begin(), {fmt::format("{:.4f}", first + 0.002), "bgolly"});
    const double second = seconds_of("timeout", arguments);
    if (second < first) std::swap(algorithms_[0], algorithms_[1]);
    return std::min(first, second);
  }

  /// Our time and theirs: the best of some runs each, in turn.
  std::pair<double, double> race(u64 steps, double theirs_so_far, int rounds) const {
    std::pair best(ours(steps), theirs_so_far);
    for (int round = 1; round < rounds; ++round)
      best = {std::min(best.first, ours(steps)), std::min(best.second, theirs(steps))};
    if (best.first == no_time || best.second == no_time) throw Error("{} did not run", pattern_.name);
    if (!agrees_with_bgolly(pattern_, steps)) throw Error("{} differs from bgolly's at step {}", pattern_.name, steps);
    return best;
  }

 private:
  /// With no step given and nothing to print, it takes the longest steps that it can.
  std::vector<std::string> bgolly_arguments(const std::string& algorithm, u64 steps) const {
    return {"-q", "-q",
            "-M", "4000",
            "-a", algorithm,
            "-s", rules_.string() + "/",
            "-m", std::to_string(first_step_ + steps),
            file_};
  }

  CollectionPattern pattern_;
  const BenchOptions& settings_;
  u64 first_step_;
  std::vector<std::string> algorithms_;
  fs::path file_;
  fs::path rules_;
};

}  // namespace

void bench_famous_patterns(const BenchOptions& settings) {
  print_heading("Whole commands, in generations, beside the better of QuickLife and HashLife");
  const fs::path r_pentomino = source_folder / "examples/patterns/r_pentomino.rle";
  const std::tuple<const char*, fs::path, u64> cases[] = {
      {"The R-pentomino to 200,000", r_pentomino, 200'000},
      {"Acorn to 200,000", "Life/Methuselahs/acorn.lif", 200'000},
      {"Lidka to 200,000", "Life/Methuselahs/lidka-predecessor.rle", 200'000},
      {"A galaxy of metapixels to 2^20", "HashLife/metapixel-galaxy.mc.gz", 1 << 20},
      {"Gosper's breeder to 2^30", "Life/Breeders/breeder.lif", 1 << 30},
      {"Jagged to 2^22", "HashLife/jagged.mc", 1 << 22}};
  for (const auto& [title, name, all_steps] : cases) {
    Contest contest({name, golly_folder / "Patterns" / name}, settings);
    const u64 steps = settings.choose<u64>(all_steps, 4);
    const double first = contest.better_of_theirs(steps);
    const auto [ours, theirs] = contest.race(steps, first, settings.choose(first < 0.2 ? 30 : 3, 1));
    print_ratio(title, static_cast<double>(steps) / ours, static_cast<double>(steps) / theirs, 1);
  }
  const host::system::Stopwatch stopwatch;
  const Report far = biota_run(r_pentomino, {"--steps", "1e9"}, settings);
  check_value("the R-pentomino's population", far.number("/stats/population"), 116);
  fmt::print("  The R-pentomino to 10^9: {:.3f} s and {}\n", stopwatch.seconds(),
             format_bytes(far.number("/peak_memory")));
}

void bench_collection(const BenchOptions& settings) {
  // Each pattern is run to the first power of 4 at which bgolly takes this long, so that starting up is not the
  // contest.
  constexpr double long_enough = 0.05;
  constexpr u64 most_steps = 1 << 24;
  constexpr std::size_t worst_shown = 5;
  print_heading("Golly's collection, as whole commands beside bgolly");
  std::vector<CollectionPattern> patterns = golly_collection();
  patterns.resize(settings.choose(patterns.size(), std::min<std::size_t>(patterns.size(), 2)));
  std::vector<std::tuple<double, std::string, double, double>> results;
  for (const CollectionPattern& pattern : patterns) {
    Contest contest(pattern, settings);
    u64 steps = settings.choose(64, 4);
    double first = contest.better_of_theirs(steps);
    while (first < long_enough && steps < most_steps && !settings.smoke) first = contest.better_of_theirs(steps *= 4);
    const auto [ours, theirs] = contest.race(steps, first, settings.choose(2, 1));
    const auto generations = static_cast<double>(steps);
    results.emplace_back(theirs / ours, fmt::format("{} to {}", pattern.name, steps), generations / ours,
                         generations / theirs);
  }
  std::ranges::sort(results);
  double logarithms = 0;
  std::size_t wins = 0;
  std::string table = "pattern,ratio\n";
  for (const auto& [ratio, name, ours, theirs] : results) {
    logarithms += std::log(ratio);
    wins += ratio >= 1 ? 1 : 0;
    table += fmt::format("{},{:.3f}\n", name, ratio);
  }
  write_file(build_folder / "collection.csv", table);
  for (const auto& [ratio, name, ours, theirs] : std::span(results).first(std::min(worst_shown, results.size())))
    print_ratio(name, ours, theirs);
  fmt::print("  Geometric mean over {} patterns: {:.2f}. Biota is the faster on {}. build/collection.csv has each.\n",
             results.size(), std::exp(logarithms / static_cast<double>(results.size())), wins);
}

}  // namespace biota::tests::bench
