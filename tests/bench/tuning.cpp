// How near the tuner comes to the best of its candidates on the CPU, for each example at a small and a large size.
#include <fmt/format.h>

#include "base/text.hpp"
#include "host/run/pace.hpp"
#include "tests/bench/bench.hpp"
#include "tests/support/tuning.hpp"

namespace biota::tests::bench {
namespace {

using host::model::Request;
using host::model::Simulation;

Request sized(const fs::path& file, bool is_large) {
  const std::string extension = file.extension();
  if (file.stem() == "elementary") return {{{"width", is_large ? "4000000" : "640"}}};
  if (extension == ".hip") return is_large ? Request{{{"width", "2048"}, {"height", "2048"}}} : Request();
  if (extension == ".rle") return {.options = {{"size", is_large ? "4096x4096" : "256x256"}, {"soup", "0.4"}}};
  if (extension == ".sim") return {{{"instances", is_large ? "400" : "8"}}};
  if (extension == ".toml") return {{{"population", is_large ? "8192" : "32"}}};
  if (!is_large) return {};
  return {.options = {{"size", "500x600"}, {"populate", source_folder / "examples/critters/grazer.critter:10000"}}};
}

/// Updates a second, for steps that take about that long.
double rate_over(Simulation& simulation, double seconds) {
  host::run::Pace pace(simulation.stride(), seconds / 3);
  simulation.advance(1);
  const u64 before = simulation.updates();
  double taken = 0;
  while (taken < seconds && !simulation.has_reached_goal()) taken += pace.advance(simulation, pace.batch());
  return static_cast<double>(simulation.updates() - before) / std::max(taken, 1e-9);
}

/// The default first, then with one thread, then each other value of each knob, and the tuner's choice last.
std::vector<Settings> contenders(const fs::path& file, const Request& request, const BenchOptions& settings) {
  const FreshFindings findings;
  const auto simulation =
      host::languages::ModelFile(file).open(request, host::device::open_backend({"cpu", {settings.threads}}, {}));
  std::vector<Settings> all{{}, {{"threads", "1"}}};
  for (const host::tuning::Knob& knob : simulation->tunable()->knobs()) {
    for (const std::string& value : knob.alternatives) {
      if (!settings.smoke && std::ranges::count(all, Settings{{knob.name, value}}) == 0)
        all.push_back({{knob.name, value}});
    }
  }
  const host::system::Stopwatch stopwatch;
  host::run::Pace pace(simulation->stride(), 0.1);
  while (!simulation->tuner().has_finished() && !simulation->has_reached_goal() &&
         stopwatch.seconds() < settings.choose(30.0, 0.2)) {
    simulation->tuner().expect(u64{1} << 50);
    pace.advance(*simulation, pace.batch());
  }
  all.push_back(simulation->tunable()->placement().choices);
  return all;
}

/// Each contender has a copy of the model. All take the same steps, in laps by turns, and the median of a contender's
/// laps, each as a multiple of the default's, counts.
std::vector<double> speeds_of(const std::vector<Settings>& choices, const fs::path& file, const Request& request,
                              const BenchOptions& settings) {
  const BackendCase cpu = cpu_backend(settings.threads);
  const auto scout = cpu.run(file, request);
  const double rate = rate_over(*scout, settings.choose(0.1, 0.01));
  const double updates_of_step =
      static_cast<double>(scout->updates()) / static_cast<double>(std::max<u64>(scout->step(), 1));
  // A multiple of every depth of pass that is tried, if a lap has room for it.
  const u64 unit = 2 * scout->stride();
  const u64 steps = (static_cast<u64>(0.03 * rate / std::max(updates_of_step, 1.0)) / unit + 1) * unit;

  std::vector<std::unique_ptr<Simulation>> copies;
  for (const Settings& each : choices) {
    Simulation& copy = *copies.emplace_back(cpu.run(file, request));
    copy.tunable()->move_to({copy.tunable()->placement().device, each});
  }
  std::vector<std::vector<double>> speeds(copies.size());
  for (int lap = 0; lap < settings.choose(15, 1) && (lap == 0 || !copies[0]->has_reached_goal()); ++lap) {
    double usual = 0;
    for (std::size_t i = 0; i < copies.size(); ++i) {
      const host::system::Stopwatch stopwatch;
      copies[i]->advance(steps);
      if (i == 0) usual = stopwatch.seconds();
      speeds[i].push_back(i == 0 ? 1 : usual / stopwatch.seconds());
    }
  }
  std::vector<double> medians;
  for (std::size_t i = 0; i < copies.size(); ++i) {
    if (copies[i]->hash() != copies[0]->hash()) throw Error("{} gives another hash with another plan", file.string());
    std::ranges::sort(speeds[i]);
    medians.push_back(speeds[i][speeds[i].size() / 2]);
  }
  return medians;
}

std::string text_of(const Settings& choices) {
  std::vector<std::string> words;
  for (const auto& [knob, value] : choices) words.push_back(fmt::format("{} {}", knob, value));
  return list_words(words);
}

}  // namespace

void bench_tuning(const BenchOptions& settings) {
  fmt::print("\nTuning on the CPU: speeds as shares of the best candidate's\n  {:<32} {:>7} {:>6} {:>10}  {}\n", "",
             "untuned", "tuned", "one thread", "the tuner's choice; the best");
  for (const fs::path& file : settings.smoke ? std::vector{workload("life.hip")} : example_models()) {
    for (const bool is_large : {false, true}) {
      const Request request = settings.smoke ? Request{{{"size", is_large ? "128" : "64"}}} : sized(file, is_large);
      std::vector<Settings> choices = contenders(file, request, settings);
      // A choice is timed once, even if it is in the list twice.
      const Settings tuned = choices.back();
      if (std::ranges::count(choices, tuned) > 1) choices.pop_back();
      const std::vector<double> speeds = speeds_of(choices, file, request, settings);
      const auto best = std::ranges::max_element(speeds);
      fmt::print("  {:<26} {:<5} {:>7.2f} {:>6.2f} {:>10.2f}  {}; {}\n", file.filename().string(),
                 is_large ? "large" : "small", speeds[0] / *best,
                 speeds[std::ranges::find(choices, tuned) - choices.begin()] / *best, speeds[1] / *best, text_of(tuned),
                 text_of(choices[best - speeds.begin()]));
    }
  }
}

}  // namespace biota::tests::bench
