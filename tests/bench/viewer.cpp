// How the window keeps up while a large model runs at full speed. Xvfb draws it in software, on the same cores.
#include "tests/bench/bench.hpp"

#if BIOTA_HAS_VIEWER
#include "base/text.hpp"
#include "tests/support/critters.hpp"
#include "tests/support/live.hpp"
#include "tests/support/window_rig.hpp"
#endif

namespace biota::tests::bench {

#if BIOTA_HAS_VIEWER

namespace {

using host::system::Stopwatch;

std::string spread_of(std::vector<double> seconds) {
  std::sort(seconds.begin(), seconds.end());
  return fmt::format("median {:.0f} ms, worst {:.0f} ms", 1000 * seconds[seconds.size() / 2], 1000 * seconds.back());
}

/// The viewer's own.
constexpr u64 usual_history = u64{1} << 30;

/// Two copies of the model run at full speed by turns, one with a history and one without, and then one is rewound.
void weigh_history(const host::live::Recipe& recipe, const BenchOptions& settings) {
  Sitting kept(cpu_backend(settings.threads), recipe, usual_history);
  Sitting plain(cpu_backend(settings.threads), recipe, 0);
  const auto run_to = [](Sitting& sitting, u64 step) {
    const Stopwatch stopwatch;
    sitting.step(step - sitting.status().step);
    return stopwatch.seconds();
  };
  // A lap is a couple of seconds, and the first is left to tuning.
  u64 lap_steps = 8;
  while (run_to(plain, plain.status().step + lap_steps) < settings.choose(1.2, 0.0)) lap_steps *= 2;
  run_to(kept, plain.status().step);
  double kept_seconds = 0;
  double plain_seconds = 0;
  for (int lap = 0; lap < settings.choose(10, 1); ++lap) {
    plain_seconds += run_to(plain, plain.status().step + lap_steps);
    kept_seconds += run_to(kept, plain.status().step);
  }
  const u64 last = kept.status().step;
  const u64 bytes = kept.status().past.bytes;
  std::vector<double> rewinds;
  for (u64 part = 9; part > 0; --part) {
    const Stopwatch stopwatch;
    kept.rewind(last * part / 10);
    rewinds.push_back(stopwatch.seconds());
  }
  kept.rewind(last);
  if (kept.hash() != plain.hash()) throw Error("a model that was rewound has come to another state");
  fmt::print("  with a history: {:.3f} of the rate without (target: 0.9), and {} after {:.0f} s\n  a rewind: {}\n",
             plain_seconds / kept_seconds, format_bytes(static_cast<double>(bytes)), kept_seconds, spread_of(rewinds));
}

void watch_large(const host::live::Recipe& recipe, const BenchOptions& settings) {
  WindowRig rig(cpu_backend(settings.threads), recipe,
                {.running = true, .rate = host::live::unlimited, .history_bytes = usual_history},
                settings.choose(glm::ivec2(1440, 900), glm::ivec2(640, 400)));
  std::vector<double> frames;
  std::vector<double> pictures;
  Stopwatch since_picture;
  for (const Stopwatch all; all.seconds() < settings.choose(5.0, 0.0) || pictures.empty(); rig.viewer().wait()) {
    const Stopwatch frame;
    const u64 step = rig.viewer().picture().step();
    rig.viewer().frame();
    frames.push_back(frame.seconds());
    if (rig.viewer().picture().step() != step) pictures.push_back(std::exchange(since_picture, {}).seconds());
  }
  fmt::print("  watched at {} updates/s\n  frame time: {}\n  a new picture: {}\n",
             format_count(rig.status().updates_per_second), spread_of(frames), spread_of(pictures));

  // From the moment that xdotool has sent a key, while frames go on, to the end of the frame that shows its effect.
  const auto answer_time = [&](const std::string& key, const std::function<bool()>& answered) {
    std::future<Stopwatch> sent = std::async(std::launch::async, [&] {
      WindowRig::send_input({"key", "--delay", "0", key});
      return Stopwatch();
    });
    rig.until("an answer", answered, false);
    return sent.get().seconds();
  };
  std::vector<double> zooms;
  std::vector<double> pauses;
  for (int i = 0; i < settings.choose(20, 1); ++i) {
    const double before = rig.viewer().view().magnification();
    zooms.push_back(
        answer_time(i % 2 == 0 ? "equal" : "minus", [&] { return rig.viewer().view().magnification() != before; }));
    pauses.push_back(answer_time("space", [&] { return rig.shows_text("paused"); }));
    rig.press("space");
  }
  fmt::print("  a key to zoom: {} (target: 100 ms)\n  a key to pause: {} (target: 100 ms)\n", spread_of(zooms),
             spread_of(pauses));
}

}  // namespace

void bench_viewer(const BenchOptions& settings) {
  const std::string side = settings.choose("16384", "256");
  const std::pair<std::string, host::live::Recipe> models[] = {
      {fmt::format("Life at {0} x {0}", side),
       {source_folder / "examples/hipster/life.hip", {}, {.settings = {{"width", side}, {"height", side}}}}},
      {"The same as a pattern", {{}, {}, {.options = {{"size", side + 'x' + side}, {"soup", "0.35"}}}}},
      {settings.choose("A million critters", "10,000 critters"), {write_steady_world(settings.choose(10, 1))}}};
  for (const auto& [name, recipe] : models) {
    fmt::print("\n{}\n", name);
    // This leaves the kernels compiled and tuned.
    weigh_history(recipe, settings);
    watch_large(recipe, settings);
    std::fflush(stdout);
  }
}

#else

void bench_viewer(const BenchOptions& /*settings*/) { std::puts("\nThis build has no viewer."); }

#endif

}  // namespace biota::tests::bench
