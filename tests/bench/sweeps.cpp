// Sweeps of small runs, and a grid split over ranks.
#include "tests/bench/bench.hpp"
#include "tests/support/mpi.hpp"

namespace biota::tests::bench {
namespace {

/// A line for each, spread over all that there are.
std::string life_like_rules(u32 count) {
  constexpr u32 odd_stride = 100'003;
  std::string text;
  for (u32 rule = 0; rule < count; ++rule) {
    for (int bit = 0; bit < 18; ++bit) {
      text += bit == 0 ? "B" : bit == 9 ? "/S" : "";
      if ((rule * odd_stride >> bit & 1) != 0) text += std::to_string(bit % 9);
    }
    text += '\n';
  }
  return text;
}

}  // namespace

void bench_sweeps(const BenchOptions& settings) {
  print_heading("Sweeps and ranks");
  const std::string life = source_folder / "examples/hipster/life.hip";
  const std::string side = settings.choose("16384", "128");
  const std::vector<std::string> large{"--set",          "width=" + side, "--set",
                                       "height=" + side, "--steps",       settings.choose("1024", "4")};
  const auto sweep = [&](std::vector<std::string> words, int threads) {
    words.insert(words.begin(), "sweep");
    words.insert(words.end(),
                 {"--threads", std::to_string(threads), "--backend", "cpu", "--out", "sweep.csv", "--json"});
    return [words] { return Report(run_biota(words)); };
  };

  const std::vector<Report> soups =
      best_of({sweep({life, "--set", "width=64", "--set", "height=64", "--seeds", settings.choose("10000", "20")},
                     settings.threads),
               [&] { return biota_run(life, large, settings); }},
              settings);
  print_ratio("10,000 soups of 64 x 64, to one large", soups[0].rate(), soups[1].rate(), 0.3);
  print_ratio("  their stepping alone",
              soups[0].number("/updates") / soups[0].number("/stepping_seconds") * settings.threads, soups[1].rate());

  write_file("some_rules.txt", life_like_rules(settings.choose(8192, 20)));
  write_file("all_rules.txt", life_like_rules(settings.choose(1 << 18, 20)));
  const auto soups_with = [&](const std::string& option, const std::string& value) {
    return sweep({"--size", "64x64", "--soup", "0.4", "--steps", settings.choose("1000", "4"), option, value},
                 settings.threads);
  };
  const std::vector<Report> rules = best_of(
      {soups_with("--set", "rule=@some_rules.txt"), soups_with("--seeds", settings.choose("8192", "20"))}, settings);
  print_ratio("8,192 rules, to 8,192 seeds of one", rules[0].rate(), rules[1].rate(), 0.25);
  const Report atlas = soups_with("--set", "rule=@all_rules.txt")();
  print_ratio(fmt::format("  all 262,144, in {:.1f} s", atlas.number("/seconds")), atlas.rate(), rules[1].rate());

  const std::string reaction = source_folder / "examples/hipster/gray_scott.hip";
  const std::string wide = settings.choose("2048", "64");
  const std::string steps = settings.choose("1000", "4");
  const std::vector<Report> reactions = best_of(
      {sweep({reaction, "--set", "width=64", "--set", "height=64", "--steps", steps, "--set",
              settings.choose("feed=0.011:0.074:0.001", "feed=0.01,0.02"), "--set",
              settings.choose("drain=0.04:0.0715:0.0005", "drain=0.05,0.06")},
             settings.threads),
       [&] {
         return biota_run(reaction, {"--set", "width=" + wide, "--set", "height=" + wide, "--steps", steps}, settings);
       }},
      settings);
  print_ratio("4,096 Gray-Scott settings, to one large", reactions[0].rate(), reactions[1].rate(), 0.7);

  const std::vector<std::string> worlds{source_folder / "examples/critters/grazer.critter", "--seeds",
                                        settings.choose("1000", "2"), "--steps", settings.choose("300", "4")};
  const std::vector<Report> critters = best_of({sweep(worlds, 2), sweep(worlds, 1)}, settings);
  print_ratio("1,000 critter worlds, 2 threads to 1", critters[0].rate(), critters[1].rate(), 1.6);

  if (BIOTA_HAS_MPI == 0) return;
  fs::copy(life, "life.hip", fs::copy_options::overwrite_existing);
  std::string split = "run life.hip --json --backend cpu --threads 1";
  for (const std::string& word : large) split += ' ' + word;
  const std::vector<Report> ranks =
      best_of({[&] { return Report(run_on_ranks(2, split)); }, [&] { return biota_run(life, large, {2}); }}, settings);
  if (ranks[0].text("/hash") != ranks[1].text("/hash")) throw Error("two ranks gave another hash");
  print_ratio("Life on 2 ranks, to 2 threads", ranks[0].rate(), ranks[1].rate(), 0.85);
}

}  // namespace biota::tests::bench
