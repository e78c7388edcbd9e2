// The growing plane, skipping, stability, and patterns on the command line.
#include <random>

#include "host/model/inspector.hpp"
#include "tests/support/command_line.hpp"

namespace biota::tests {
namespace {

using host::model::Json;

constexpr std::string_view glider = "x = 3, y = 3\nbo$2bo$3o!\n";

class Plane : public BackendTest {
  ScratchFolder scratch_;
};
BIOTA_ON_EACH_BACKEND(Plane);

TEST_P(Plane, FollowsAGliderWithoutEndAndAcrossACheckpoint) {
  write_file("glider.rle", "#CXRLE Pos=-1000000000,7\nx = 3, y = 3\n3o$o$bo!");
  const auto first = GetParam().run("glider.rle");
  first->advance(1000);
  save_checkpoint(*first, "glider.biota");
  const auto second = cpu_backend().run("glider.biota");
  first->advance(200);
  second->advance(200);
  EXPECT_EQ(exported(*first, "dump", "a.rle"),
            "#CXRLE Pos=-1000000300,-293 Gen=1200\nx = 3, y = 3, rule = B3/S23\n3o$o$bo!\n");
  EXPECT_EQ(first->hash(), second->hash());
}

TEST_P(Plane, ComputesB0Truly) {
  write_file("empty.rle", "x = 0, y = 0, rule = B0/S:P5,4\n!");
  const auto plane = GetParam().run("empty.rle");
  for (const int population : {20, 0, 20}) {
    plane->advance(1);
    EXPECT_EQ(number_named(plane->statistics(), "population"), population);
  }
}

TEST_P(Plane, FindsWhenAndHowItSettles) {
  const std::tuple<const char*, int, int, const char*> cases[] = {
      {"x = 8, y = 3, rule = B3/S23:P50,50\n6bo$2o$bo3b3o!", 130, 1, "died out"},
      {"2o$o!", 1, 1, "froze"},
      {"3o$bo!", 9, 2, "repeats"},
      {"x = 3, y = 3, rule = B3/S23:T8,8\nbo$2bo$3o!", 0, 32, "repeats"},
      {"x = 1, y = 1, rule = /2/5\nA!", 4, 1, "died out"}};
  for (const auto& [text, since, period, verdict] : cases) {
    write_file("p.rle", text);
    const auto plane = GetParam().run("p.rle", {.options = {{"until-stable", ""}}});
    plane->advance(1000);
    EXPECT_EQ(number_named(plane->outcome(), "stable_since"), since) << text;
    EXPECT_EQ(number_named(plane->outcome(), "period"), period) << text;
    EXPECT_EQ(plane->step(), since + period);
    EXPECT_TRUE(contains(plane->findings(), verdict));
  }
}

TEST_P(Plane, TakesAPasteFarFromItsCells) {
  write_file("block.rle", "2o$2o!");
  const auto plane = GetParam().run("block.rle");
  plane->advance(3);
  plane->inspector().edit("paste", Json{{"text", glider}, {"x", -300}, {"y", 20}});
  plane->advance(4);
  EXPECT_EQ(number_named(plane->statistics(), "population"), 9);
  EXPECT_EQ(plane->inspector().ask("cell", Json{{"x", -299}, {"y", 20}}).at("values")[0], "true");
  EXPECT_TRUE(contains(error_of([&] { plane->inspector().edit("paste", Json{{"text", "B!"}, {"x", 0}}); }), "state 2"));
}

class Skipping : public ::testing::TestWithParam<u32> {
  ScratchFolder scratch_;
};
INSTANTIATE_TEST_SUITE_P(Random, Skipping, ::testing::Range(0U, random_program_count(6)));

/// Islands of activity that drift, oscillate and die, near edges and between strips, in passes of uneven length.
TEST_P(Skipping, NeverChangesAResult) {
  const char* rules[] = {"B3/S23",   "/2/3",    "R8,C0,M1,S80..140,B85..110,NM",
                         "B36/S125", "23/3/40", "R2,C2,S6-9,B7-8,NM"};
  const auto history = [&](const BackendCase& backend, i64 width) {
    std::mt19937 random(GetParam());
    const auto plane = host::languages::named("pattern").start(
        {"", ""},
        {.options = {{"rule", fmt::format("{}:{}{},{}", rules[GetParam() % 6], GetParam() % 4 == 3 ? 'P' : 'T', width,
                                          200 + GetParam() % 7)}}},
        backend.open());
    std::string hashes;
    for (const u64 steps : {1, 32, 64, 3, 1, 1, 16, 32, 5, 64}) {
      const i64 x = std::array<i64, 5>{0, 1919, 1983, 4095, width - 3}[random() % 5] % width - width / 2;
      const i64 y = std::array<i64, 4>{-100, -69, 30, 98}[random() % 4];
      for (int dab = 0; dab < 14; ++dab) {
        const Json values{{GetParam() % 3 == 1 ? "state" : "alive", GetParam() % 3 == 1 ? Json(1) : Json(true)}};
        plane->inspector().edit("paint", Json{{"x", x + static_cast<i64>(random() % 9) - 4},
                                              {"y", y + static_cast<i64>(random() % 9) - 4},
                                              {"radius", GetParam() % 6 == 2 ? 2 : 0},
                                              {"values", values}});
      }
      plane->advance(backend.thread_order.empty() || GetParam() % 6 != 2 ? steps : steps % 7);
      hashes += fmt::format("{:x} ", plane->hash());
    }
    return hashes;
  };
  const auto expect_same = [&](const BackendCase& backend, i64 width) {
    const std::string skipping = history(backend, width);
    const ScopedVariable no_skipping("BIOTA_NO_SKIPPING", "1");
    EXPECT_EQ(skipping, history(backend, width)) << backend;
  };
  for (const int bits : each_vector_width()) expect_same(cpu_backend(bits == 128 ? 1 : 2, bits), 4100 + GetParam());
  if (BIOTA_HAS_CUDA != 0 && GetParam() % 6 < 2) expect_same(simulated_backend(), 1930);
}

class PatternCommand : public CommandTest {};

TEST_F(PatternCommand, LeavesEmptySpaceAndOscillatorsAsleep) {
  write_file("glider.rle", glider);
  fs::copy(source_folder / "examples/hipster", ".");
  for (const char* run :
       {"glider.rle --size 8192x8192", "life.hip --set width=8192 --set height=8192 --pattern glider.rle"})
    EXPECT_LT(std::stod(summary(fmt::format("run {} --steps 640", run), "/counters/share_awake")), 0.01) << run;
  write_file("blinker.rle", "3o!");
  for (const std::string algorithm : {"dense", "hashlife"})
    EXPECT_EQ(summary("run blinker.rle --steps 64 --algorithm " + algorithm, "/counters/share_awake"), "0.0");
  for (const char* steps : {"64", "9 --stats each.csv"})
    EXPECT_EQ(summary(fmt::format("run blinker.rle --algorithm tiles --steps {}", steps), "/counters/share_awake"),
              "0.0");
  EXPECT_EQ(summary("run blinker.rle --algorithm tiles --steps 2^60", "/hash"), summary("run blinker.rle", "/hash"));
  EXPECT_EQ(summary("run forest_fire.hip --steps 1", "/counters"), "{}");
}

TEST_F(PatternCommand, RunsASoupWithoutAFile) {
  const std::string soup = "run --rule B36/S23 --size 200x100 --soup 0.4 --steps 0";
  EXPECT_NEAR(std::stod(summary(soup, "/stats/population")), 8000, 250);
  EXPECT_EQ(summary(soup, "/kind"), "\"pattern\"");
  EXPECT_NE(summary(soup, "/hash"), summary(soup + " --seed 2", "/hash"));
  EXPECT_TRUE(fails("run --rule 23/03/3 --soup 0.5", 1, "needs a bounded grid"));
  EXPECT_TRUE(fails("run --rule JvN29 --soup 0.5", 1, "Biota lacks the rule 'JvN29'"));
  EXPECT_TRUE(fails("run --soup 2", 2, "from 0 to 1"));
}

TEST_F(PatternCommand, SeedsAHipsterProgram) {
  write_file("glider.rle", glider);
  fs::copy(source_folder / "examples/hipster", ".");
  ASSERT_TRUE(succeeds("run life.hip --set width=6 --set height=5 --pattern glider.rle --steps 4 --dump out.rle"));
  EXPECT_EQ(read_file("out.rle"), "#CXRLE Pos=0,0 Gen=4\nx = 6, y = 5\n2$4bo$5bo$3b3o!\n");
  EXPECT_EQ(summary("run life.hip --set width=6 --set height=5 --pattern out.rle --steps 0", "/hash"),
            summary("run life.hip --set width=6 --set height=5 --pattern glider.rle --steps 4", "/hash"));
  EXPECT_EQ(summary("run life.hip --set width=8 --set height=8 --pattern glider.rle --until-stable", "/period"), "32");
  EXPECT_TRUE(fails("run life.hip --set width=2 --pattern glider.rle", 1, "does not fit"));
  EXPECT_TRUE(fails("run forest_fire.hip --until-stable", 2, "noise()"));
}

TEST_F(PatternCommand, FindsRuleFilesAndKeepsThemInCheckpoints) {
  fs::create_directories("mine");
  write_file("mine/Drift.rule",
             "@RULE Drift\n@TABLE\nn_states:3\nneighborhood:oneDimensional\nsymmetries:none\n0202\n2000\n@COLORS\n0 1 "
             "2 3\n2 250 0 9");
  write_file("dot.rle", "x = 1, y = 1, rule = drift:T3,1\nB!");
  EXPECT_TRUE(fails("run dot.rle", 1, "dot.rle:1:22: error: Biota lacks the rule 'drift'"));
  ASSERT_TRUE(succeeds("run dot.rle --rules mine --steps 1 --save dot.biota"));
  fs::copy("dot.rle", "mine");
  EXPECT_TRUE(succeeds("run mine/dot.rle"));
  fs::remove_all("mine");
  ASSERT_TRUE(succeeds("run dot.biota --steps 1 --scale 1 --image dot.png"));
  EXPECT_EQ(pixels_of("dot.png"), std::string("\xFA\0\x09\1\2\3\1\2\3", 9));
}

TEST_F(PatternCommand, NeverClips) {
  write_file("wide.rle", "x = 9, y = 1, rule = B3/S23:P5,5\n9o!");
  EXPECT_TRUE(fails("run wide.rle", 1, "do not all lie in the grid"));
  std::string tree = "[M2]\n*$\n";
  for (int level = 4; level < 40; ++level) tree += fmt::format("{0} {1} {1} {1} {1}\n", level, level - 3);
  write_file("vast.mc", tree);
  EXPECT_TRUE(fails("run vast.mc --algorithm tiles", 1, "of memory"));
  EXPECT_TRUE(fails("run vast.mc --size 99x99", 1, "do not all lie in the grid"));
  write_file("cut.rle.gz", "\x1F\x8B\x08");
  EXPECT_TRUE(fails("run cut.rle.gz", 1, "cut short"));
}

TEST_F(PatternCommand, MakesPicturesThatFollowAGrowingPattern) {
  write_file("glider.rle", glider);
  ASSERT_TRUE(succeeds("run glider.rle --steps 400 --every 200 --scale 2 --image last.png --video all.gif"));
  EXPECT_EQ(size_of("last.png"), "22,22,1");
  EXPECT_EQ(size_of("all.gif"), "640,480,3");
  const std::string frames = pixels_of("all.gif");
  EXPECT_EQ(std::count(frames.begin(), frames.end(), '\xF6'), 3 * 5 * 4);
}

#if BIOTA_HAS_CUDA
TEST_F(PatternCommand, StopsAndSavesAtTheMemoryLimit) {
  const ScopedVariable driver("BIOTA_CUDA_DRIVER", simulated_driver);
  const ScopedVariable memory("BIOTA_SIM_MEMORY", "350000");
  write_file("fuse.rle", "x = 1, y = 1, rule = W2\no!");
  const std::string run = "run fuse.rle --backend cuda --steps 50000 --save kept.biota";
  for (const std::string algorithm : {"dense", "tiles"}) {
    EXPECT_TRUE(fails(run + " --algorithm " + algorithm, 1, "outgrown the memory at step"));
    EXPECT_EQ(std::stoi(summary("run kept.biota --steps 0 --backend cpu", "/stats/population")),
              std::stoi(summary("run kept.biota --steps 0 --backend cpu", "/step")) + 1);
  }
  EXPECT_EQ(summary(run, "/stats/population"), "50001");
}
#endif

TEST_F(PatternCommand, ResumesTheFirstReleasesCheckpoint) {
  // It is examples/patterns/acorn.rle at step 100. The acorn is known to have 633 cells at step 5,206.
  fs::copy(source_folder / "tests/fixtures/pattern_v1.biota", ".");
  EXPECT_EQ(summary("run pattern_v1.biota --steps 5106", "/stats/population"), "633");
}

TEST_F(PatternCommand, ResumesACheckpointThatHoldsATree) {
  // It is examples/patterns/r_pentomino.rle at step 2^70.
  fs::copy(source_folder / "tests/fixtures/pattern_v3.biota", ".");
  fs::copy(source_folder / "examples/patterns/r_pentomino.rle", ".");
  EXPECT_EQ(summary("run pattern_v3.biota --steps 2^70", "/hash"),
            summary("run r_pentomino.rle --steps 2^71", "/hash"));
  EXPECT_TRUE(contains(biota("run pattern_v3.biota --steps 1").output, "step 1180591620717411303425,"));
}

class ExamplePattern : public ::testing::TestWithParam<fs::path> {};
INSTANTIATE_TEST_SUITE_P(File, ExamplePattern, ::testing::ValuesIn(files_in(source_folder / "examples/patterns")),
                         stem_name);

TEST_P(ExamplePattern, IsTheSameOnEveryBackEnd) {
  expect_agreement([](const BackendCase& backend) { return backend.run(GetParam()); }, {1, 18}, each_backend());
}

}  // namespace
}  // namespace biota::tests
