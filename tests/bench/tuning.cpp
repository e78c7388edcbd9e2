// How near the tuner comes to the best of its candidates on the CPU, for each example at a small and a large size.
#include <fmt/format.h>

#include "base/text.hpp"
#include "host/run/pace.hpp"
#include "tests/bench/live_models.hpp"
#include "tests/support/tuning.hpp"

namespace biota::tests::bench {
namespace {

using host::model::Request;
using host::model::Simulation;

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

std::vector<double> speeds_of_plans(const std::vector<Settings>& choices, const fs::path& file, const Request& request,
                                    const BenchOptions& settings) {
  const BackendCase cpu = cpu_backend(settings.threads);
  std::vector<std::unique_ptr<Simulation>> copies;
  for (const Settings& each : choices) {
    Simulation& copy = *copies.emplace_back(cpu.run(file, request));
    copy.tunable()->move_to({copy.tunable()->placement().device, each});
  }
  return speeds_of(copies, *cpu.run(file, request), settings);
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
      const std::vector<double> speeds = speeds_of_plans(choices, file, request, settings);
      const auto best = std::ranges::max_element(speeds);
      fmt::print("  {:<26} {:<5} {:>7.2f} {:>6.2f} {:>10.2f}  {}; {}\n", file.filename().string(),
                 is_large ? "large" : "small", speeds[0] / *best,
                 speeds[std::ranges::find(choices, tuned) - choices.begin()] / *best, speeds[1] / *best, text_of(tuned),
                 text_of(choices[best - speeds.begin()]));
    }
  }
}

}  // namespace biota::tests::bench
