// Sweeps, tournaments and split grids under mpirun.
#include "tests/support/mpi.hpp"
#include "tests/support/command_line.hpp"

namespace biota::tests {
namespace {

class Ranks : public CommandTest {
 protected:
  Ranks() {
    for (const char* folder : {"hipster", "critters"}) fs::copy(source_folder / "examples" / folder, ".");
  }

  void SetUp() override {
    if (BIOTA_HAS_MPI == 0) GTEST_SKIP() << "this build has no MPI";
  }

  static ::testing::AssertionResult succeeds_on(int ranks, const std::string& words) {
    const Finished finished = run_on_ranks(ranks, words);
    return finished.status == 0 ? ::testing::AssertionSuccess()
                                : ::testing::AssertionFailure() << words << " on " << ranks << ":\n"
                                                                << finished.output;
  }
};

TEST_F(Ranks, ShareOutSweepsSearchesAndTournamentsWithTheSameTables) {
  for (const char* command :
       {"sweep grazer.critter --set BUD_COST=2:5 --seeds 5 --steps 100",
        "sweep life.hip --set width=20,-3 --set height=20 --seeds 600 --steps 9",
        "search grazer.critter --vary BUD_COST=1:9 --maximise population --steps 50 --evaluations 50",
        "search --size 9x9 --soup 0.4 --vary rule=life-like --maximise edges --steps 9 --evaluations 99",
        "tournament grazer.critter hunter.critter --seeds 2 --steps 100"}) {
    const int status = biota(fmt::format("{} --out one.csv", command)).status;
    EXPECT_EQ(run_on_ranks(3, fmt::format("{} --out three.csv", command)).status, status) << command;
    EXPECT_EQ(read_file("three.csv"), read_file("one.csv")) << command;
  }
}

TEST_F(Ranks, MeasureAGridThatIsSplitAsOneProcessDoes) {
  const std::string run = "run --size 40x30 --soup 0.4 --steps 30 --every 10 --measure activity,entropy,drift --stats ";
  ASSERT_TRUE(succeeds_on(2, run + "two.csv"));
  ASSERT_TRUE(succeeds(run + "one.csv --backend reference"));
  EXPECT_EQ(read_file("two.csv"), read_file("one.csv"));
}

TEST_F(Ranks, AllGetWhatTheFirstReadsOnStandardInput) {
  const Finished finished = run_on_ranks(2, "run - --size 40x40 --steps 3 --dump two.rle", "bo$2bo$3o!");
  ASSERT_EQ(finished.status, 0) << finished.output;
  write_file("glider.rle", "bo$2bo$3o!");
  ASSERT_TRUE(succeeds("run glider.rle --size 40x40 --steps 3 --backend reference --dump one.rle"));
  EXPECT_EQ(read_file("two.rle"), read_file("one.rle"));
}

TEST_F(Ranks, ReadAMatrixAndWriteASeriesAsOneProcessDoes) {
  write_file("start.csv", "0,1,0\n0,0,1\n1,1,1\n");
  const std::string run = "run life.hip --set width=20 --set height=20 --pattern start.csv --steps 4 --every 2 --dump ";
  ASSERT_TRUE(succeeds_on(2, run + "two_%d.json"));
  ASSERT_TRUE(succeeds(run + "one_%d.json --backend reference"));
  EXPECT_EQ(read_file("two_2.json"), read_file("one_2.json"));
}

class SplitGrid : public Ranks, public ::testing::WithParamInterface<std::string> {};
INSTANTIATE_TEST_SUITE_P(On, SplitGrid,
                         ::testing::ValuesIn(BIOTA_HAS_CUDA != 0 ? std::vector<std::string>{"cpu", "cuda"}
                                                                 : std::vector<std::string>{"cpu"}),
                         [](const auto& backend) { return backend.param; });

TEST_P(SplitGrid, GivesTheOutputsOfOneRankAndResumesOnAnyNumber) {
  const ScopedVariable driver("BIOTA_CUDA_DRIVER", GetParam() == "cuda" ? simulated_driver : "");
  const ScopedVariable devices("BIOTA_SIM_DEVICES", "2");
  write_file("rim.hip",
             "dimension(37, 41); neighbourhood N = [0, 2], S = [1, -1]; state { float t = 0.5; int n; } "
             "updater { t = (N:t + S:t) / 2.1 + noise() / 9.0; n = S:n + 1; } mapper { return(rgb(round(200.0 * t), n "
             "% 256, round(noise() * 99.0))); } "
             "initialiser i { for x = 0 to 36 { cell [x, 42] t = frnd(); cell [x, x] n = 300 * x; } }");
  write_file(
      "gas.hip",
      R"(dimension(70 cyclic, 61); neighbourhood N = [0, 1], E = [1, 0], S = [0, -2], far = [3, 9]; state { int s; }
    updater { if s > 0 then swap(chance(0.3) ? N : noise() < 0.5 ? S : E); if (ypos() + generation()) % 7 == 0 then s = (s + 1) % 3; }
    measure pairs = count(s == far:s); measure height = mean(0.1 * s * ypos()); measure top = max(s * ypos()); measure low = min(s - 0.3);
    mapper { return(99 * s + ypos()); } initialiser i { for y = 0 to 60 for x = 0 to 69 cell [x, y] s = rnd(3); })");
  for (const char* edge : {"", " cyclic"}) {
    write_file(fmt::format("wide{}.hip", trim(edge)),
               fmt::format(R"(dimension(19, 31{}); neighbourhood N = [0, 2]; state {{ float a = 0.5; boolean b; }}
    kernel hill(5) normalised {{ return(9 + dy); }} kernel box(20) {{ return(1); }} updater {{ a = hill:a + 0.01 * (box:b % 3); b = N:a > a; }}
    mapper {{ return(round(99.0 * a)); }} initialiser i {{ for y = -2 to 32 for x = 0 to 18 cell [x, y] a = frnd(); }})",
                           edge));
  }
  write_file("glider.rle", "x = 3, y = 3, rule = B3/S23:T40,400\nbo$2bo$3o!");
  for (const char* model : {"life.hip --set width=70 --set height=151", "rim.hip", "gas.hip", "wide.hip",
                            "widecyclic.hip --precision single", "predators.hip --set width=70 --set height=45",
                            "glider.rle", "--rule R8,C0,M1,S80..140,B85..110,NM:P40,50 --soup 0.35"}) {
    const auto outputs = [&](const std::string& name) {
      return fmt::format(" --backend {0} --every 10 --image-size 16 --stats {1}.csv --image {1}.png --save {1}.biota",
                         GetParam(), name);
    };
    const auto written = [](const std::string& name) {
      return read_file(name + ".csv") + read_file(name + ".png") + read_file(name + ".biota");
    };
    ASSERT_TRUE(succeeds(fmt::format("run {} --steps 30{}", model, outputs("whole"))));
    ASSERT_TRUE(succeeds_on(2, fmt::format("run {} --steps 20{}", model, outputs("split"))));
    ASSERT_TRUE(succeeds_on(3, "run split.biota --steps 10" + outputs("split")));
    EXPECT_TRUE(written("split") == written("whole")) << model << '\n'
                                                      << read_file("split.csv") << read_file("whole.csv");
  }
}

#if BIOTA_HAS_CUDA
TEST_F(Ranks, TakeGpusOnlyIfEveryBandFillsOneAndEveryRanksWorks) {
  const ScopedVariable driver("BIOTA_CUDA_DRIVER", simulated_driver);
  const std::string large = "run life.hip --steps 0 --set width=2048 --set height=4096";
  EXPECT_TRUE(contains(run_on_ranks(2, large).output, "hipster on cuda"));
  EXPECT_TRUE(
      contains(run_on_ranks(2, "run life.hip --steps 0 --set width=2048 --set height=4095").output, "hipster on cpu"));
  const ScopedVariable old("BIOTA_SIM_ARCH", "30");
  EXPECT_TRUE(contains(run_on_ranks(2, large).output, "hipster on cpu"));
}
#endif

TEST_F(Ranks, WakeForWhatComesFromANeighbourAndFindThePeriod) {
  write_file("glider.rle", "x = 3, y = 3, rule = B3/S23:T300,300\nbo$2bo$3o!");
  EXPECT_TRUE(contains(run_on_ranks(3, "run glider.rle --steps 1200 --json").output,
                       summary("run glider.rle --steps 0", "/hash")));
  EXPECT_TRUE(contains(run_on_ranks(2, "run glider.rle --until-stable").output, "with period 1200"));
  EXPECT_TRUE(contains(run_on_ranks(2, "run glider.rle --until step*population>=60").output, "holds at step 12"));
}

TEST_F(Ranks, SayOnceThatAnyOfThemHasANonFiniteField) {
  write_file("wild.hip",
             "dimension(4, 9); neighbourhood N = [0, 1]; state { float f; } updater { f = f * 1e100; } "
             "mapper { return(0); } initialiser i { cell [1, 8] f = 1.0; }");
  EXPECT_EQ(count_in(run_on_ranks(3, "run wild.hip --steps 9").output, "infinity at step 4,"), 1);
}

TEST_F(Ranks, SayOnceWhyARunCannotBeSplit) {
  const std::pair<const char*, const char*> cases[] = {{"run meadow.world", "only automata can be split"},
                                                       {"run elementary.hip", "too short to split"},
                                                       {"run life.hip --set widht=3", "widht"},
                                                       {"run --soup 0.5", "unbounded plane cannot be split"}};
  for (const auto& [command, message] : cases) {
    const Finished finished = run_on_ranks(2, command);
    EXPECT_EQ(finished.status, 1) << command;
    EXPECT_TRUE(contains(finished.output, message));
    EXPECT_EQ(finished.output.find("biota: error"), finished.output.rfind("biota: error")) << finished.output;
  }
}

}  // namespace
}  // namespace biota::tests
