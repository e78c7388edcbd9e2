// biota_bench [--threads N] [--smoke] [SECTION...]
#include "tests/bench/bench.hpp"

#include <nlohmann/json.hpp>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "host/device/processor.hpp"

namespace biota::tests::bench {

Report::Report(const Finished& finished) {
  if (finished.status != 0) throw Error("a run failed:\n{}", finished.output);
  const nlohmann::json flat = nlohmann::json::parse(split(trim(finished.output), '\n').back()).flatten();
  for (const auto& item : flat.items())
    values_[item.key()] = item.value().is_string() ? item.value().get<std::string>() : item.value().dump();
}

fs::path workload(const std::string& name) { return source_folder / "tests/bench/workloads" / name; }

fs::path test_python() { return source_folder / "build/venv/bin/python"; }

std::vector<fs::path> example_models() {
  std::vector<fs::path> all;
  for (const auto& [folder, extension] :
       {std::pair("hipster", ".hip"), std::pair("patterns", ".rle"), std::pair("critters", ".world"),
        std::pair("simulanka", ".sim"), std::pair("evolu", ".toml")}) {
    for (const fs::path& file : files_in(source_folder / "examples" / folder, extension)) all.push_back(file);
  }
  return all;
}

Report biota_run(const fs::path& file, std::vector<std::string> options, const BenchOptions& settings,
                 const std::string& backend) {
  options.insert(options.begin(),
                 {"run", file, "--json", "--backend", backend, "--threads", std::to_string(settings.threads)});
  return Report(run_biota(options));
}

Report yardstick(const std::string& name, const std::vector<std::string>& arguments) {
  return Report(run_program(build_folder / "tests/bench" / ("yardstick_" + name), arguments));
}

std::vector<Report> best_of(const std::vector<std::function<Report()>>& contestants, const BenchOptions& settings) {
  std::vector<Report> best;
  for (std::size_t turn = 0; turn < contestants.size() * settings.choose(3, 1); ++turn) {
    const std::size_t who = turn % contestants.size();
    const Report report = contestants[who]();
    if (turn == who) best.push_back(report);
    if (report.rate() > best[who].rate()) best[who] = report;
  }
  return best;
}

void print_heading(std::string_view title) {
  fmt::print("\n{:<44} {:>9} {:>10} {:>7} {:>7}\n", title, "per second", "yardstick", "ratio", "target");
}

void print_ratio(std::string_view name, double rate, double yardstick_rate, double target) {
  const double ratio = rate / yardstick_rate;
  fmt::print("  {:<42} {:>10} {:>10} {:>7.2f} {:>7}{}\n", name, format_count(rate), format_count(yardstick_rate), ratio,
             target > 0 ? fmt::format("{:.2f}", target) : "", ratio < target ? "  below" : "");
}

void check_value(std::string_view what, double actual, double expected) {
  if (actual != expected) throw Error("{} is {}, and should be {}", what, actual, expected);
}

namespace {

void run_sections(const std::vector<std::string>& arguments) {
  const std::pair<std::string, void (*)(const BenchOptions&)> sections[] = {
      {"automata", bench_automata},      {"stochastic", bench_stochastic},
      {"setup", bench_set_up},           {"large", bench_large_grid},
      {"start", bench_start_up},         {"patterns", bench_patterns},
      {"famous", bench_famous_patterns}, {"collection", bench_collection},
      {"critters", bench_critters},      {"evolution", bench_evolution},
      {"simulanka", bench_simulanka},    {"evolu", bench_evolu},
      {"kernels", bench_cuda_kernels},   {"gpu", bench_gpu},
      {"sweeps", bench_sweeps},          {"viewer", bench_viewer},
      {"server", bench_server},          {"growth", bench_growth},
      {"tuning", bench_tuning},          {"wide", bench_wide_kernels},
      {"examples", bench_examples},      {"compilers", bench_compilers}};
  std::vector<std::string> names;
  for (const auto& section : sections) names.push_back(section.first);

  BenchOptions settings;
  std::set<std::string> chosen;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i] == "--smoke") {
      settings.smoke = true;
    } else if (arguments[i] == "--threads" && i + 1 < arguments.size()) {
      settings.threads = std::stoi(arguments[++i]);
    } else if (std::count(names.begin(), names.end(), arguments[i]) > 0) {
      chosen.insert(arguments[i]);
    } else {
      throw Error("usage: ./dev bench [--threads N] [SECTION...], where the sections are {}", list_words(names));
    }
  }
  fmt::print("{}, {}, {}-bit vectors\n", host::device::processor_name(), count_of(settings.threads, "thread"),
             host::device::native_vector_bits());
  for (const auto& [name, run] : sections) {
    if (chosen.empty() || chosen.contains(name)) run(settings);
  }
}

}  // namespace
}  // namespace biota::tests::bench

int main(int argc, char** argv) {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  try {
    const biota::tests::ScratchFolder scratch;
    biota::tests::bench::run_sections({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "biota_bench: %s\n", error.what());
    return 1;
  }
}
