// Options that are repeated, idle, or say where cells come from and go.
#include "tests/support/command_line.hpp"

namespace biota::tests {
namespace {

class Options : public CommandTest {
 protected:
  Options() {
    write_line_of("two.hip", "boolean wall; boolean agent;");
    write_file("wall.rle", "x = 4, y = 1\no2bo!\n");
    write_file("agent.rle", "x = 4, y = 1\nbo!\n");
    write_file("shift.hip",
               "int k = 1; dimension(4 cyclic); neighbourhood W = [-1]; state { int n; } updater { n = W:n; }"
               "mapper { return(n * 80); } initialiser i { cell [0] n = k; }");
  }

  static void write_line_of(const fs::path& file, const std::string& fields, const std::string& more = "") {
    write_file(file, fmt::format("dimension(4, 1); neighbourhood E = [1, 0]; state {{ {} }} updater {{ }} "
                                 "mapper {{ return(0); }} {}",
                                 fields, more));
  }

  /// The JSON dump of the first state, without its line ends.
  static std::string start_of(const std::string& words) {
    EXPECT_TRUE(succeeds("run " + words + " --backend reference --steps 0 --dump start.json"));
    std::string text = read_file("start.json");
    std::erase(text, '\n');
    return text;
  }
};

TEST_F(Options, GiveEachFieldItsOwnPatternInEitherOrder) {
  for (const char* words : {"--pattern wall.rle --pattern-field wall --pattern agent.rle --pattern-field agent",
                            "--pattern agent.rle --pattern wall.rle --pattern-field agent --pattern-field wall",
                            "--pattern-field agent --pattern agent.rle --pattern-field wall --pattern wall.rle",
                            "--pattern wall.rle --pattern agent.rle --pattern-field agent"}) {
    EXPECT_EQ(start_of(fmt::format("two.hip {}", words)),
              R"({"fields": {"wall": [[true,false,false,true]],"agent": [[false,true,false,false]]}})")
        << words;
  }
  const std::string twice = "run two.hip --backend reference --steps 0 --pattern wall.rle --pattern agent.rle";
  EXPECT_TRUE(fails(twice, 0, "warning: --pattern agent.rle replaces wall.rle"));
  EXPECT_EQ(summary(twice, "/stats/wall"), "1");
}

TEST_F(Options, ReadADumpBackIntoAFieldThatStartsTrue) {
  write_line_of("up.hip", "boolean up = true;", "initialiser i { cell [1, 0] up = false; cell [2, 0] up = false; }");
  ASSERT_TRUE(succeeds("run up.hip --backend reference --steps 0 --dump up.rle"));
  EXPECT_EQ(summary("run up.hip --backend reference --steps 0 --pattern up.rle", "/stats/up"), "2");
}

TEST_F(Options, ThatAreRepeatedKeepTheLastWithAWarning) {
  const std::string run = "run shift.hip --backend reference ";
  EXPECT_TRUE(fails(run + "--steps 9 --generations 2", 0, "--steps is given 2 times, and only the last counts: 2"));
  EXPECT_EQ(summary(run + "--steps 9 --steps 2", "/step"), "2");
  EXPECT_TRUE(fails(run + "--set k=2 --set k=3", 0, "warning: --set k=3 replaces --set k=2"));
  EXPECT_EQ(summary(run + "--set k=2 --set k=3", "/stats/n"), "3");
  EXPECT_TRUE(fails("check --rule B3/S23 --rule B36/S23 wall.rle", 0, "warning: --rule is given 2 times"));
  EXPECT_FALSE(contains(biota(run + "--set k=2 --dump a.json --dump b.json --json --json").output, "warning"));

  const Finished secret = biota("serve no.hip --read-password first --read-password second");
  EXPECT_TRUE(contains(secret.output, "--read-password is given 2 times"));
  EXPECT_FALSE(contains(secret.output, "second"));
}

TEST_F(Options, ThatWouldHaveNoEffectAreNamed) {
  const std::string run = "run shift.hip --backend reference --steps 1 ";
  EXPECT_TRUE(fails(run + "--every 2 --dump f.npz", 0, "warning: --every has no effect without"));
  EXPECT_TRUE(fails(run + "--fps 2 --image f.png", 0, "warning: --fps has no effect without --video"));
  EXPECT_TRUE(fails(run + "--save f_%d.biota", 0, "warning: f_%d.biota is one file"));
  EXPECT_TRUE(fails("run f_%d.biota --backend reference --lang critters", 0, "warning: --lang critters has no effect"));
  EXPECT_TRUE(fails("check shift.hip --size 3x3", 0, "warning: --size does not apply to a hipster model"));
  EXPECT_TRUE(fails("sweep shift.hip --backend reference --steps 1 --every 2", 0, "--every has no effect"));
  EXPECT_TRUE(fails("sweep --size 8x8 --set soup=0.1:0.5 --backend reference --steps 1", 0, "and so ends at 0.1"));
}

TEST_F(Options, AndSectionsThatAreNearlyRightAreNamed) {
  write_file("a.rule", "@RULE a\n@TABLE\nn_states:2\nneighborhood:Moore\nsymmetries:none\n@COLOURS\n1 9 9 9\n@ICONS\n");
  EXPECT_EQ(biota("check a.rule").output.find("a.rule:6:1: warning: this section is ignored"), 0);
  const std::string rest =
      " } SPECIES { A { } } SPAWN { spawn A @ (0, 0); } MUTATE { } EVOLVE { instances: 2 } FITNESS { return ";
  write_file("a.sim", "ENVIRONMENT { step: 5" + rest + "1; }");
  EXPECT_TRUE(fails("check a.sim", 0, "a.sim:1:15: warning: nothing reads 'step'"));
  write_file("a.sim", "ENVIRONMENT { step: 5" + rest + "step; }");
  EXPECT_FALSE(contains(biota("check a.sim").output, "nothing reads"));
}

TEST_F(Options, WriteAFileForEachLook) {
  fs::create_directory("out");
  ASSERT_TRUE(
      succeeds("run shift.hip --backend reference --steps 5 --every 2 --dump out/f_%d.npz --dump out/g_%03d.json"));
  EXPECT_EQ(files_in("out", ".npz"),
            (std::vector<fs::path>{"out/f_0.npz", "out/f_2.npz", "out/f_4.npz", "out/f_5.npz"}));
  EXPECT_TRUE(contains(read_file("out/g_002.json"), "[0,0,1,0]"));
  EXPECT_TRUE(contains(start_of("shift.hip --pattern out/f_5.npz"), "[0,1,0,0]"));

  ASSERT_TRUE(succeeds("run xq4_153 --size 8x8 --scale 1 --backend reference --steps 4 --every 4 --image p%d.png"));
  EXPECT_NE(pixels_of("p0.png"), pixels_of("p4.png"));
  ASSERT_TRUE(succeeds("run shift.hip --backend reference --steps 1 --dump my%20data.json"));
  EXPECT_TRUE(fs::exists("my%20data.json"));
  EXPECT_TRUE(fails("run shift.hip --dump %d_%d.json", 2, "two places for the step"));
  fs::copy("wall.rle", "w7.rle");
  EXPECT_TRUE(fails("run w7.rle --dump w%d.rle", 2, "w7.rle is the file being run"));
}

TEST_F(Options, WriteTheWholeHistoryOfALine) {
  ASSERT_TRUE(succeeds("run shift.hip --steps 2 --space-time all.json"));
  EXPECT_TRUE(contains(read_file("all.json"), "[\n[1,0,0,0],\n[0,1,0,0],\n[0,0,1,0]]"));
  ASSERT_TRUE(succeeds("run shift.hip --backend reference --steps 3 --every 2 --space-time all.rle"));
  EXPECT_TRUE(contains(read_file("all.rle"), "\nA$2.A$3.A!"));
  EXPECT_TRUE(fails("run two.hip --backend reference --space-time all.npz", 2, "one dimension"));
  EXPECT_TRUE(fails("run shift.hip --backend reference --steps 4000000000000 --space-time all.npy", 1, "needs"));
}

TEST_F(Options, GiveNoScoresForAGenerationThatHasNotRun) {
  write_file(
      "m.sim",
      "ENVIRONMENT { steps: 1 } SPECIES { ROUTINE idle { } A { g: 70, routine: idle } } SPAWN { spawn A @ (0, 0); }"
      "FITNESS { return -abs(self.g); } MUTATE { } EVOLVE { generations: 1, instances: 2 }");
  ASSERT_TRUE(succeeds("run m.sim --backend reference --stats m.csv"));
  EXPECT_EQ(read_file("m.csv"), "step,best,average,global_best\n1,-70,-70,-70\n");
  EXPECT_EQ(summary("run m.sim --backend reference --steps 0", "/stats/best"), "null");
  ASSERT_TRUE(succeeds("sweep m.sim --backend reference --series s.csv"));
  EXPECT_FALSE(contains(read_file("s.csv"), "\n1,0,"));
  EXPECT_TRUE(
      fails("run m.sim --backend reference --set instances=3 --instances 4", 0, "--instances 4 replaces --set"));
}

/// The manual says which constants are data, so that a sweep over them compiles once.
TEST_F(Options, CompileAgainForAFloatOnlyIfItIsComparedWithACount) {
  const std::string start = "float t = 0.5; dimension(8 cyclic); neighbourhood E = [1]; mapper { return(0); } ";
  write_file(
      "count.hip",
      start +
          "state { boolean on; } updater { int k = 0; iterate n over all if n:on then k = k + 1; on = k > 2 * t; }");
  write_file("heat.hip", start + "state { float h; } updater { h = h + t * E:h; }");
  EXPECT_NE(biota("emit count.hip --set t=0.3").output, biota("emit count.hip --set t=0.7").output);
  EXPECT_EQ(biota("emit heat.hip --set t=0.3").output, biota("emit heat.hip --set t=0.7").output);
}

TEST_F(Options, LetASweepReadStandardInputOnce) {
  host::system::Process sweep(build_folder / "biota",
                              {"sweep", "two.hip", "--pattern", "-", "--seeds=2", "--steps=1", "--backend=reference"});
  sweep.write("1 1 0 1\n");
  const Finished finished = sweep.finish();
  EXPECT_EQ(finished.status, 0);
  EXPECT_TRUE(contains(finished.output, ",3,0\n2,1,"));
}

}  // namespace
}  // namespace biota::tests
