// Evolu: evaluation beside the reference, and whole searches.
#include "tests/support/evolu.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "host/evolu/evaluator.hpp"
#include "host/system/stopwatch.hpp"
#include "tests/bench/bench.hpp"

namespace biota::tests::bench {
namespace {

/// Through the batch interface, so the time includes the copies to and from the device.
void evaluate(std::string_view name, decltype(random_bytes) make, const BenchOptions& settings) {
  std::mt19937 random(1);
  const dsl::evolu::Tests tests = random_tests(random, 1, 32);
  std::vector<dsl::evolu::Genome> genomes(settings.choose(500'000, 500));
  for (dsl::evolu::Genome& genome : genomes) genome = make(random, 64);
  const auto best_rate = [&](const BackendCase& backend, std::size_t count, std::vector<i64>& scores) {
    host::evolu::Evaluator evaluator(two_by_two(), tests, backend.open());
    double best = 0;
    for (int turn = 0; turn < 4; ++turn) {
      const host::system::Stopwatch stopwatch;
      scores = evaluator.score(std::span(genomes).first(count));
      best = std::max(best, static_cast<double>(count) / stopwatch.seconds());
    }
    return best;
  };
  std::vector<i64> scores;
  std::vector<i64> expected;
  const double rate = best_rate(cpu_backend(settings.threads), genomes.size(), scores);
  print_ratio(name, rate, best_rate(reference_backend(), genomes.size() / 25, expected));
  if (!std::equal(expected.begin(), expected.end(), scores.begin())) throw Error("scores differ from the reference's");
}

}  // namespace

void bench_evolu(const BenchOptions& settings) {
  print_heading("Evolu, beside the reference");
  evaluate("64 random bytes, 32 signals", random_bytes, settings);
  evaluate("64 bytes of live rules, 32 signals", lively_genome, settings);
  const fs::path examples = source_folder / "examples/evolu";
  const std::string population = settings.choose("1000000", "1000");
  const Report large = biota_run(examples / "modulo_3.toml", {"2", "--set", "population=" + population}, settings);
  fmt::print("  modulo_3.toml, {} genomes: {} a second in {}\n", population, format_count(large.rate()),
             format_bytes(large.number("/peak_memory")));
  if (settings.smoke) return;
  for (const char* task : {"even_odd.toml", "lock.toml"}) {
    double solved = 0;
    double slowest = 0;
    for (int seed = 1; seed <= 10; ++seed) {
      const Report run = biota_run(examples / task, {"--seed", std::to_string(seed)}, settings);
      solved += run.number("/stats/solved");
      slowest = std::max(slowest, run.number("/seconds") + run.number("/setup_seconds"));
    }
    fmt::print("  {}: {} of 10 seeds solved, the slowest in {:.1f} s\n", task, solved, slowest);
  }
}

}  // namespace biota::tests::bench
