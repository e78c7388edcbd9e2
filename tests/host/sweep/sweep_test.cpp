// Sweeps and tournaments, as a user runs them.
#include <cmath>

#include "base/text.hpp"
#include "host/sweep/parameters.hpp"
#include "host/sweep/spread.hpp"
#include "tests/support/sweeps.hpp"

namespace biota::tests {
namespace {

TEST(SweepValues, AreListsAndExactRanges) {
  using Values = std::vector<std::string>;
  const auto values = [](const char* text) { return host::sweep::parse_parameter("p", text).values; };
  EXPECT_EQ(values("0.1:0.3:0.1"), Values({"0.1", "0.2", "0.3"}));
  EXPECT_EQ(values("5, 1:-2:-1.5,8:9"), Values({"5", "1", "-0.5", "-2", "8", "9"}));
  EXPECT_EQ(values("1e-3:2.5e-3:1e-3"), Values({"0.001", "0.002"}));
  EXPECT_EQ(values(R"(B3/S23:T8, "R1,C0,S1,B1")"), Values({"B3/S23:T8", "R1,C0,S1,B1"}));
  for (const char* bad : {"1:2:0", "3:1", "a,,b", "\"open", "0:1e14", "1:2:3:4", "nan:1"})
    EXPECT_NE(error_of([&] { values(bad); }), "no error") << bad;
}

TEST(SweepSpread, MatchesATextbook) {
  host::sweep::Spread spread;
  for (const f64 value : {2, 4, 4, 4, 5, 5, 7, 9}) spread.add(1e9 + value);
  EXPECT_EQ(spread.mean(), 1e9 + 5);
  EXPECT_NEAR(spread.deviation(), std::sqrt(32.0 / 7), 1e-6);
  // Student's t for 7 degrees of freedom is 2.365.
  EXPECT_NEAR(spread.margin(), 2.365 * std::sqrt(32.0 / 7 / 8), 1e-3);
}

TEST_F(Sweep, GivesEachRowOfEachKindAsASingleRunWould) {
  const std::tuple<const char*, const char*, const char*, const char*> kinds[] = {
      {"gray_scott.hip --set width=40 --set height=30", "feed", "0.03", "0.05"},
      {"meadow.world", "BUD_COST", "2", "9"},
      {"tutorial.sim", "instances", "6", "9"},
      {"lock.toml", "population", "64", "128"},
      {"--soup 0.4 --soup-size 30x30", "rule", "B3/S23", "345/2/4"}};
  for (const auto& [model, name, first, second] : kinds) {
    const std::vector<std::string> rows =
        lines_of(table(fmt::format("{} --set {}={},{} --seed 7 --seeds 2 --steps 12", model, name, first, second)));
    ASSERT_EQ(rows.size(), 5) << model;
    EXPECT_TRUE(contains(rows[0], fmt::format("{},seed,step,hash,", name)));
    EXPECT_TRUE(rows[2].ends_with(
        fmt::format("{},8,{}", first, single(fmt::format("{} --set {}={} --seed 8 --steps 12", model, name, first)))))
        << rows[2];
    EXPECT_TRUE(rows[3].ends_with(
        fmt::format("{},7,{}", second, single(fmt::format("{} --set {}={} --seed 7 --steps 12", model, name, second)))))
        << rows[3];
  }
}

TEST_F(Sweep, BatchesSmallGridsWithTheReferencesResults) {
  write_file("rim.hip",
             "dimension(67, 9 cyclic); neighbourhood A = [-2, 1], B = [1, -1]; state { int v = 3; boolean on; } "
             "updater { on = A:v > B:v; v = (A:v + B:v + 1) % 5; if B:on then v = -1; } mapper { return(0); } "
             "initialiser i { for y = 0 to 8 for x = -1 to 66 cell [x, y] v = rnd(5); }");
  for (const char* model :
       {"life.hip --set width=64,5 --set height=13 --set density=0.3,0.5",
        "elementary.hip --set width=130 --set rule=30,110 --init scattered", "rim.hip",
        "--rule 345/2/4:P21,19 --soup 0.4 --soup-size 9x11", "--rule B2-a/S12 --size 70x3 --soup 0.2"}) {
    const std::string words = fmt::format("{} --seeds 70 --steps 7 --every 3 --series series.csv", model);
    const std::string expected = table(words + " --backend reference");
    const std::string series = read_file("series.csv");
    const ScopedVariable driver("BIOTA_CUDA_DRIVER", simulated_driver);
    for (const char* backend : {"cpu --vector-bits 128", "cpu --threads 1", BIOTA_HAS_CUDA != 0 ? "cuda" : "cpu"}) {
      EXPECT_EQ(table(words + " --backend " + backend), expected) << model << " on " << backend;
      EXPECT_EQ(read_file("series.csv"), series) << model << " on " << backend;
    }
  }
}

TEST_F(Sweep, CompilesOnceForAnyNumberOfFloatValues) {
  const ScopedVariable cache("XDG_CACHE_HOME", fs::absolute("cache"));
  table(
      "gray_scott.hip --set width=16 --set height=16 --set feed=0.021:0.029:0.002 --set drain=0.051,0.063 --steps 2 "
      "--threads 1");
  // The initialiser, the rule, and the sums of its fields.
  EXPECT_EQ(files_in("cache/biota/kernels").size(), 3);
}

TEST_F(Sweep, IsTheSameAtAnyThreadCountAndAfterAKill) {
  const std::string words =
      "meadow.world --set BUD_COST=3:6 --seeds 6 --steps 500 --series series.csv --every 250 --summary summary.csv "
      "--plot plot.svg";
  const auto outputs = [] {
    return read_file("out.csv") + read_file("series.csv") + read_file("summary.csv") + read_file("plot.svg");
  };
  table(words + " --threads 3");
  const std::string expected = outputs();
  for (const char* file : {"out.csv", "series.csv", "summary.csv", "plot.svg"}) fs::remove(file);

  ASSERT_NO_FATAL_FAILURE(kill_and_interrupt("sweep " + words + " --threads 1 --out out.csv", 600));
  EXPECT_TRUE(expected.starts_with(read_file("out.csv")));
  EXPECT_TRUE(fails("sweep meadow.world --seeds 3 --out out.csv", 1, "unfinished work of another command"));
  EXPECT_GE(std::stoi(summary("sweep " + words + " --threads 2 --out out.csv", "/resumed")), 2);
  EXPECT_EQ(outputs(), expected);
  EXPECT_FALSE(fs::exists("out.csv.journal"));
}

TEST_F(Sweep, ReportsAFailedRunInItsRowAndGoesOn) {
  EXPECT_TRUE(
      fails("sweep life.hip --set height=4 --set width=-1,4,=x,0 --set density=0 --steps 1 --out out.csv "
            "--summary summary.csv",
            1, "3 of 4 runs failed"));
  const std::vector<std::string> rows = lines_of(read_file("out.csv"));
  ASSERT_EQ(rows.size(), 5);
  EXPECT_EQ(rows[0], "height,width,density,seed,step,hash,alive,error");
  EXPECT_TRUE(rows[1].starts_with("4,-1,0,1,,,,")) << rows[1];
  EXPECT_TRUE(contains(rows[1], "life.hip:"));
  EXPECT_EQ(rows[2], "4,4,0,1," + single("life.hip --set height=4 --set width=4 --set density=0 --steps 1") + ",");
  EXPECT_TRUE(rows[3].starts_with("4,'=x,0,1,,,,")) << rows[3];
  EXPECT_EQ(lines_of(read_file("summary.csv"))[2], "4,4,0,1,0,,,0,0");

  EXPECT_TRUE(fails("sweep life.hip --set dnesity=0.1,0.2 --out other.csv", 1, "density"));
  EXPECT_TRUE(fails("sweep life.hip --out life.hip", 2, "would destroy it"));
  EXPECT_FALSE(fs::exists("other.csv"));
}

TEST_F(Sweep, SummarisesSettingsAndReportsPeriods) {
  write_file("count.hip",
             "int by = 1; dimension(2); neighbourhood E = [1]; state { int seed; } updater { seed = (seed + by) % 6; } "
             "mapper { return(0); }");
  const std::vector<std::string> rows =
      lines_of(table("count.hip --set by=1:3 --seeds 2 --until-stable --summary summary.csv"));
  EXPECT_EQ(rows[0], "by,seed,step,hash,seed_,period,stable_since");
  EXPECT_EQ(lines_of(read_file("summary.csv"))[2], "2,2,0,0,0,0,0,3,0,0,3,3,0,0,0,0,0");
}

#if BIOTA_HAS_CUDA
TEST_F(Sweep, MergesTheLaunchesOfSmallRunsOnAGpu) {
  const ScopedVariable driver("BIOTA_CUDA_DRIVER", simulated_driver);
  for (const char* model :
       {"grazer.critter --size 10x14 --set BUD_COST=1,9 --steps 25",
        "forest_fire.hip --set width=20,33 --set height=12 --steps 9",
        "tutorial.sim --set instances=4 --set steps=2,3 --steps 2", "lock.toml --set population=32,64 --steps 1"}) {
    const std::string words = fmt::format("{} --seeds 4 --backend ", model);
    const std::string expected = table(words + "cpu");
    const auto launches = [&](const std::string& command) {
      const ScopedVariable reporting("BIOTA_SIM_REPORT", "1");
      const std::string output = biota(command).output;
      return std::stoi(output.substr(output.rfind("launches: ") + 10));
    };
    const int for_eight = launches("sweep " + words + "cuda --out out.csv");
    EXPECT_EQ(read_file("out.csv"), expected) << model;
    EXPECT_LT(for_eight, 2.5 * launches("sweep " + words + "cuda --seeds 1 --out two.csv")) << model;
  }
}
#endif

class Tournament : public CommandTest {
 protected:
  static void write_critter(const std::string& file, const std::string& species, const std::string& rules) {
    write_file(file,
               fmt::format("species: {}\nmemsize: 10\ndefense: 1\noffense: 1\nsize: 1\nenergy: 300\nposture: 0\n{}",
                           species, rules));
  }
};

TEST_F(Tournament, RanksByWhatEachEventAsksAndKeepsNamesAsText) {
  fs::copy(source_folder / "examples/critters/runner.critter", ".");
  write_critter(
      "eater.critter", "=Eater(\"a\", b)",
      "ahead[1] < -1 --> eat;\nahead[1] = 0 and random[5] > 0 and ENERGY > 100 --> forward;\nENERGY > 100 --> left;");
  write_critter("doomed.critter", "-doomed", "1 = 1 --> serve[1000];");
  const std::string words = "tournament runner.critter eater.critter doomed.critter --seeds 4";
  ASSERT_TRUE(succeeds(words + " --out board.csv --matches matches.csv --threads 1"));
  const std::string tables = read_file("board.csv") + read_file("matches.csv");
  ASSERT_TRUE(succeeds(words + " --out board.csv --matches matches.csv --threads 3"));
  EXPECT_EQ(read_file("board.csv") + read_file("matches.csv"), tables);

  const Finished read =
      run_program("python3", {"-c",
                              "import csv\nfor r in csv.DictReader(open('board.csv')): print(r['species'], "
                              "r['survival'], r['rank'] if r['species'][1] == '-' else '')"});
  EXPECT_TRUE(contains(read.output, "'=Eater(\"a\", b) "));
  EXPECT_TRUE(contains(read.output, "'-doomed 0.000 3"));
  EXPECT_EQ(lines_of(read_file("matches.csv")).size(), 1 + 3 * 4 * 3 * 3);
  EXPECT_EQ(summary(words + " --events maze", "/leaderboard/0/species"), "\"runner\"");
  EXPECT_EQ(summary(words + " --events food", "/leaderboard/0/species"), R"json("=Eater(\"a\", b)")json");
  EXPECT_EQ(summary(words + " --events food", "/leaderboard/2/food_score"), "0.0");
}

TEST_F(Tournament, IsPlayedByTheRulesOf2025) {
  fs::copy(source_folder / "examples/critters/fall_2025/forager.critter", ".");
  write_critter("idler.critter", "idler", "1 = 1 --> mem[7] := POSTURE wait;");
  const std::string words = "tournament idler.critter forager.critter --dialect fall-2025 --seeds 1 --steps 100";
  EXPECT_EQ(summary(words + " --events food", "/leaderboard/0/species"), "\"forager\"");
  ASSERT_TRUE(succeeds(words + " --matches matches.csv"));
  ASSERT_TRUE(succeeds(words + " --replay 2 --save match.biota"));
  EXPECT_TRUE(contains(summary("run match.biota --steps 0", "/description"), "fall-2025"));
  EXPECT_TRUE(contains(read_file("matches.csv"), summary("run match.biota --steps 100", "/hash").substr(1, 16)));
}

TEST_F(Tournament, GivesEqualCrittersEqualPointsAndReplaysAMatch) {
  fs::copy(source_folder / "examples/critters/grazer.critter", ".");
  const std::string words =
      "tournament grazer.critter grazer.critter grazer.critter --events survival,food --seeds 2 --steps 300";
  // Rotating three of a kind only renames them.
  for (const char* place : {"0", "2"})
    EXPECT_NEAR(std::stod(summary(words + " --matches matches.csv", fmt::format("/leaderboard/{}/points", place))), 50,
                1e-9);
  const std::string row = lines_of(read_file("matches.csv"))[3 * 8];
  EXPECT_TRUE(row.starts_with("8,food,1,1,300,")) << row;
  EXPECT_TRUE(contains(row, "grazer (3),0,"));
  ASSERT_TRUE(succeeds(words + " --replay 8 --save match.biota"));
  EXPECT_TRUE(contains(row, summary("run match.biota --steps 300", "/hash").substr(1, 16)));
  EXPECT_TRUE(fails(words + " --replay 13", 2, "has 12 matches"));
  EXPECT_TRUE(fails("tournament grazer.critter", 2, "from 2 to"));
}

}  // namespace
}  // namespace biota::tests
