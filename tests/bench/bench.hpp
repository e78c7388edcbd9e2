// What the sections of the benchmark share. A speed is always a ratio to a yardstick measured in the same run.
#pragma once

#include <functional>

#include "tests/support/backends.hpp"

namespace biota::tests::bench {

struct BenchOptions {
  int threads = 2;
  /// Tiny sizes and one repeat: the figures mean nothing, but every check is made.
  bool smoke = false;

  template <class T>
  T choose(T full, T small) const {
    return smoke ? small : full;
  }
};

/// The JSON object that a program printed last, flattened: "/seconds", "/stats/alive".
class Report {
 public:
  explicit Report(const Finished& finished);

  double number(const std::string& key) const { return std::stod(values_.at(key)); }
  const std::string& text(const std::string& key) const { return values_.at(key); }
  double rate() const { return number("/updates") / number("/seconds"); }

 private:
  std::map<std::string, std::string> values_;
};

fs::path workload(const std::string& name);
/// The Python that has the tests' packages.
fs::path test_python();
/// Every example that can be run by itself.
std::vector<fs::path> example_models();
Report biota_run(const fs::path& file, std::vector<std::string> options, const BenchOptions& settings,
                 const std::string& backend = "cpu");
Report yardstick(const std::string& name, const std::vector<std::string>& arguments);

/// Runs the contestants in turn, several times round so that a busy spell hurts all alike, and keeps each one's best.
std::vector<Report> best_of(const std::vector<std::function<Report()>>& contestants, const BenchOptions& settings);

void print_heading(std::string_view title);
/// A target of 0 is none.
void print_ratio(std::string_view name, double rate, double yardstick_rate, double target = 0);
/// Throws an Error if they differ.
void check_value(std::string_view what, double actual, double expected);

/// The cell (0, 0) of heat.hip.
double corner_of_heat(const std::string& size, int steps, const host::device::Backend& backend);

void bench_automata(const BenchOptions& settings);
void bench_stochastic(const BenchOptions& settings);
void bench_wide_kernels(const BenchOptions& settings);
void bench_set_up(const BenchOptions& settings);
void bench_large_grid(const BenchOptions& settings);
void bench_critters(const BenchOptions& settings);
void bench_evolution(const BenchOptions& settings);
void bench_simulanka(const BenchOptions& settings);
void bench_evolu(const BenchOptions& settings);
void bench_start_up(const BenchOptions& settings);
void bench_cuda_kernels(const BenchOptions& settings);
void bench_viewer(const BenchOptions& settings);
void bench_patterns(const BenchOptions& settings);
void bench_famous_patterns(const BenchOptions& settings);
void bench_collection(const BenchOptions& settings);
void bench_sweeps(const BenchOptions& settings);
void bench_server(const BenchOptions& settings);
void bench_growth(const BenchOptions& settings);
void bench_tuning(const BenchOptions& settings);
void bench_examples(const BenchOptions& settings);
void bench_compilers(const BenchOptions& settings);
void bench_gpu(const BenchOptions& settings);

}  // namespace biota::tests::bench
