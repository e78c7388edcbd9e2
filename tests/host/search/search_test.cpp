// `biota search`, as a user runs it.
#include <set>

#include "host/io/image.hpp"
#include "tests/support/sweeps.hpp"

namespace biota::tests {
namespace {

class Searching : public Sweep {
 protected:
  /// A model whose statistic `f` is that formula from the start. It gives the first words of a search of it.
  static std::string function(const std::string& formula) {
    write_file("f.hip",
               "float a = 0.0; float b = 0.0; float c = 0.0; int k = 0; boolean on = false; dimension(1); "
               "neighbourhood E = [1]; state { boolean unused; } updater { } mapper { return(0); } "
               "measure f = sum(" +
                   formula + ");");
    return "search f.hip --steps 0 --backend reference ";
  }

  static double best_score(const std::string& words) { return std::stod(summary(words, "/best/score")); }

  static std::string findings(const std::string& words) {
    const std::string hash = summary(words + " --out out.csv", "/hash");
    return hash + read_file("out.csv");
  }

  /// The last cell of a row of findings, without its first word.
  static std::string command_in(const std::string& row) {
    std::string command = row.substr(row.find("biota run") + 6);
    std::erase(command, '"');
    return command;
  }
};

TEST_F(Searching, FindsKnownOptimaFarBetterThanRandomSampling) {
  const char* formulas[] = {
      "(a - 1) * (a - 1) + (b - 1) * (b - 1) + (c - 1) * (c - 1)",
      "100 * pow(b - a * a, 2) + pow(1 - a, 2) + 100 * pow(c - b * b, 2) + pow(1 - b, 2)",
      ("20 - 20 * exp(-0.2 * sqrt((pow(a - 1, 2) + pow(b - 1, 2) + pow(c - 1, 2)) / 3)) + exp(1) - "
       "exp((cos(2 * pi * a) + cos(2 * pi * b) + cos(2 * pi * c)) / 3)")};
  constexpr int budget = 3000;
  for (const std::string formula : formulas) {
    const std::string words =
        function(formula) +
        fmt::format("--vary a=-5:5 --vary b=-5:5 --vary c=-5:5 --minimise f --evaluations {}", budget);
    const double found = best_score(words);
    EXPECT_LT(found, 1e-5) << formula;
    EXPECT_NEAR(std::stod(summary(words + " --seed 2", "/best/settings/c")), 1, 0.01) << formula;

    // Each seed of this program draws one setting.
    write_file("sample.hip",
               "dimension(1); neighbourhood E = [1]; state { float f; } updater { } mapper { return(0); } "
               "initialiser i { float a = 10 * frnd() - 5; float b = 10 * frnd() - 5; "
               "float c = 10 * frnd() - 5; cell [0] f = " +
                   formula + "; }");
    table(fmt::format("sample.hip --seeds {} --steps 0 --backend reference --summary summary.csv", budget));
    const double sampled = std::stod(std::string(split(lines_of(read_file("summary.csv"))[1], ',')[4]));
    EXPECT_LT(1000 * found, sampled) << formula;
  }
}

TEST_F(Searching, KeepsIntsWholeAndReachesTheEndsOfARange) {
  const std::string words = function("a - abs(k - 17) + (on ? 1 : 0)") +
                            "--vary a=0:2 --vary k=-100.5:100 --vary on=false:true --maximize f --evaluations 1500";
  EXPECT_NEAR(best_score(words), 3, 1e-4);
  EXPECT_EQ(summary(words, "/best/settings/k"), "17");
  EXPECT_EQ(summary(words, "/best/settings/on"), "true");
  EXPECT_EQ(summary(words, "/evaluations"), "1500");
}

TEST_F(Searching, CountsNanAndFailureAsWorst) {
  EXPECT_NEAR(best_score(function("sqrt(a) + 1") + "--vary a=-9:1 --minimise f --evaluations 600"), 1, 0.01);
  const std::string life = "search life.hip --set height=4 --steps 0 --backend reference --evaluations 100 ";
  const std::string output = biota(life + "--vary width=-5:9 --minimise width").output;
  EXPECT_TRUE(contains(output, "failed, and counted as worst"));
  EXPECT_TRUE(contains(output, "best score 1\n"));
  EXPECT_TRUE(fails(function("sqrt(a)") + "--vary a=-9:-1 --minimise f --evaluations 30", 1, "no setting has a score"));
}

TEST_F(Searching, EvolvesRulesOfEachFamily) {
  // Every cell is alive after a step only if nearly every birth and survival is there.
  for (const char* family : {"life-like", "isotropic"})
    EXPECT_EQ(best_score(fmt::format("search --size 32x32 --soup 0.5 --vary rule={} --maximise population --steps 1 "
                                     "--evaluations 1500 --backend cpu",
                                     family)),
              1024);
  const std::string rule = summary(
      "search --size 8x8 --soup 0.5 --vary rule=generations:5 --maximise entropy --steps 6 "
      "--evaluations 20 --backend reference",
      "/best/settings/rule");
  EXPECT_TRUE(rule.ends_with("/C5\"")) << rule;
}

TEST_F(Searching, MapsTheBestOfEachBin) {
  const std::string words = function("-abs(c - 0.5)") +
                            "--vary a=0:1 --vary b=0:1 --vary c=0:1 --maximise f "
                            "--map a=0:1:4 --map a+b=0:2:4 --evaluations 2000 --out out.csv --plot map.png";
  // Each quarter of a meets three quarters of a + b.
  EXPECT_EQ(summary(words, "/filled"), "12");
  const std::vector<std::string> rows = lines_of(read_file("out.csv"));
  EXPECT_EQ(rows[0], "a,b,c,score,a_,a+b,bin_x,bin_y,hash,command");
  std::set<std::string> bins;
  for (const std::string& row : std::span(rows).subspan(1)) {
    const std::vector<std::string_view> cells = split(row, ',');
    bins.insert(fmt::format("{} {}", cells[6], cells[7]));
    EXPECT_GT(*parse_number<f64>(cells[3]), -0.02) << row;
    EXPECT_EQ(*parse_number<int>(cells[6]), static_cast<int>(4 * *parse_number<f64>(cells[0]))) << row;
  }
  EXPECT_EQ(bins.size(), 12);
  // The model's pictures are black, and each fills a tile.
  const host::io::Image map = host::io::decode_png(read_file("map.png"));
  EXPECT_NEAR(static_cast<double>(std::ranges::count(map.pixels, 0xFF000000)) / (192 * 192), 12, 1);
}

TEST_F(Searching, GivesOneResultOnEveryBackEndWithCommandsThatReplayIt) {
  const ScopedVariable driver("BIOTA_CUDA_DRIVER", simulated_driver);
  for (const char* model :
       {"gray_scott.hip --set width=16 --set height=16 --vary feed=0.01:0.08 --maximise edges --steps 5",
        "--size 12x12 --soup 0.4 --vary rule=life-like --map activity=0:1:4 --maximise entropy --steps 5 --seeds 4,9",
        "--populate grazer.critter:5 --size 10x14 --vary populate=1:9 --maximise population --steps 9",
        "tutorial.sim --set instances=4 --vary steps=1:3 --maximise step --steps 1",
        "lock.toml --vary population=32:40 --maximise step --steps 1"}) {
    const std::string words = fmt::format("search {} --evaluations 20 --backend ", model);
    const std::string expected = findings(words + "reference --threads 1");
    for (const std::string& backend : compiled_backends()) EXPECT_EQ(findings(words + backend), expected) << model;
    const std::string row = lines_of(read_file("out.csv"))[1];
    EXPECT_TRUE(contains(row, summary(command_in(row) + " --backend reference", "/hash").substr(1, 16)));
  }
}

TEST_F(Searching, GoesOnAfterAKillToTheSameResult) {
  const std::string words =
      "search life.hip --set width=24 --set height=24 --vary density=0:1 --maximise alive --steps 10 --seeds 2 "
      "--evaluations 200 --backend reference --plot plot.png";
  const std::string expected = findings(words + " --threads 3");
  const std::string picture = read_file("plot.png");
  const std::string command = words + " --threads 1 --out out.csv";
  ASSERT_NO_FATAL_FAILURE(kill_and_interrupt(command, 8000));
  EXPECT_TRUE(fails(command + " --seed 5", 1, "unfinished work of another command"));
  fs::copy("out.csv.journal", "kept");
  EXPECT_GT(std::stoi(summary(command, "/resumed")), 100);
  fs::rename("kept", "out.csv.journal");
  EXPECT_EQ(findings(words), expected);
  EXPECT_EQ(read_file("plot.png"), picture);
  EXPECT_FALSE(fs::exists("out.csv.journal"));
}

TEST_F(Searching, RefusesWhatIsFaultyBeforeAnyWork) {
  const std::tuple<const char*, int, const char*> faults[] = {
      {"--vary a=1:1 --minimise f", 2, "the range is empty"},
      {"--vary a=2:1 --minimise f", 2, "the range is empty"},
      {"--vary k=0.2:0.8 --minimise f", 2, "k takes whole numbers"},
      {"--vary a=0:inf --minimise f", 2, "a range is two numbers"},
      {"--vary z=0:1 --minimise f", 1, "--vary z=0:1: there is no constant 'z'"},
      {"--vary a=0:1 --set a=3 --minimise f", 2, "a is given already"},
      {"--vary rule=life --minimise f", 2, "the families of rules are"},
      {"--vary rule=generations:1 --minimise f", 2, "from 2 to 256"},
      {"--minimise f", 2, "something to vary"},
      {"--vary a=0:1", 2, "needs one goal"},
      {"--vary a=0:1 --minimise f+", 2, "--minimise:1:3: expected a number"},
      {"--vary a=0:1 --minimise g", 2, "it has step, f, a"},
      {"--vary a=0:1 --minimise f --map g=0:1:5", 2, "--map:1:1: the model has no statistic 'g'"},
      {"--vary a=0:1 --minimise f --until g>1", 2, "--until:1:1: the model has no statistic 'g'"},
      {"--vary a=0:1 --minimise f --map f=1:0:5", 2, "the range is empty"},
      {"--vary a=0:1 --minimise f --map f=0:1:100000", 2, "from 1 to 1000"},
      {"--vary a=0:1 --minimise f --map f=0:1:2 --map f=0:1:2 --map f=0:1:2", 2, "one axis or two"},
      {"--vary a=0:1 --minimise f --seeds 1e9", 2, "are too many"},
      {"--vary a=0:1 --minimise f --plot plot.svg", 1, "must end in .png"}};
  for (const auto& [words, status, message] : faults) {
    EXPECT_TRUE(fails(function("a") + words + " --out out.csv", status, message));
    EXPECT_FALSE(fs::exists("out.csv") || fs::exists("out.csv.journal")) << words;
  }
}

}  // namespace
}  // namespace biota::tests
