// Worlds as people write them, and the files that come out, through the command line.
#include "tests/support/command_line.hpp"

namespace biota::tests {
namespace {

std::string critter_named(const std::string& species, const std::string& rules = "1 = 1 --> wait;\n") {
  return "species: " + species + "\nmemsize: 8\ndefense: 1\noffense: 1\nsize: 1\nenergy: 250\nposture: 0\n" + rules;
}

class CritterCommand : public CommandTest {
 protected:
  CritterCommand() { write_file("a.txt", critter_named("alpha")); }
};

TEST_F(CritterCommand, TheMapHasALineForEachHalfHexFromTheTop) {
  write_file("w.txt", "// tiny\nNAME My world\n\nSize 3 4\nrock 0 0\nfood 2 3 5\ncritter a.txt 1 1 4\n");
  ASSERT_TRUE(succeeds("run w.txt --steps 0 --dump map.txt"));
  EXPECT_EQ(read_file("map.txt"), "-   F\n  -\n-   -\n  4\n#   -\n");
  EXPECT_EQ(summary("run w.txt --steps 3", "/stats"),
            R"({"births":0,"deaths":0,"energy":253,"food":5,"genomes":1,"population":1})");
  EXPECT_EQ(summary("run w.txt --steps 3", "/kind"), "\"critters\"");
}

TEST_F(CritterCommand, BadPlacementsAreWarningsAndBadLinesAreErrors) {
  write_file("w.world", "size 3 4\nrock 1 0\nrock 0 0\ncritter a.txt 0 0 0\ncritter a.txt 1 1 7\nfood 1 1 5\n");
  for (const char* part : {"w.world:2:1: warning: column 1, row 0 is off the map", "already has a rock", "taken as 1",
                           "already has a critter"}) {
    EXPECT_TRUE(fails("check w.world", 0, part));
  }
  write_file("w.world", "size 30 4\nrok 1 1\nrock 1\nfood 1 1 lots\ncritter 1 1 0\nrock 1 1 1\n");
  for (const char* part : {"needs at least 16 rows", "did you mean 'rock'?", "w.world:3:7: error: expected a row",
                           "found 'lots'", "a critter line reads", "w.world:6:10: error"}) {
    EXPECT_TRUE(fails("run w.world", 1, part));
  }
}

TEST_F(CritterCommand, CritterFilesAreFoundWhereverTheAuthorHadThem) {
  fs::create_directories("worlds/Zoo");
  write_file("worlds/Zoo/Big Cat.txt", critter_named("cat"));
  write_file("worlds/b.txt", critter_named("beta"));
  write_file("worlds/w.world",
             "size 9 9\ncritter zoo\\big cat.TXT 0 0 0\ncritter a.txt 0 1 0\ncritter C:\\Users\\me\\b.txt 0 2 0\n");
  EXPECT_EQ(summary("run worlds/w.world", "/stats/population"), "3");
  write_file("worlds/w.world", "size 9 9\ncritter x/gone.txt 0 0 0\n");
  EXPECT_TRUE(fails("run worlds/w.world", 1, "worlds/x/gone.txt, x/gone.txt, worlds/gone.txt"));
}

TEST_F(CritterCommand, ASpringWorldHasNoSizeAndGivesTheRowFirst) {
  write_file("w.txt", "rock 3 1\ncritter a.txt 60 49 0\n");
  ASSERT_TRUE(succeeds("run w.txt --dialect spring-2014 -compatible --dump d.json"));
  EXPECT_TRUE(contains(read_file("d.json"), R"({"col": 1, "row": 3})"));
  EXPECT_TRUE(contains(read_file("d.json"), R"("col": 49, "row": 60)"));
  EXPECT_TRUE(fails("check w.txt", 0, "use --dialect spring-2014"));
}

TEST_F(CritterCommand, TheCommandLineBeatsAConstantsFileWhichBeatsAWorld) {
  write_file("w.world", "size 3 4\nconstant SOLAR_FLUX 2\ncritter a.txt 0 0 0\n");
  write_file("c.txt", "SOLAR_FLUX 3 {sun}\nCOLUMNS 50\nROWS 68\n");
  EXPECT_EQ(summary("run w.world --steps 1", "/stats/energy"), "252");
  EXPECT_EQ(summary("run w.world --steps 1 --constants c.txt", "/stats/energy"), "253");
  EXPECT_EQ(summary("run w.world --steps 1 --constants c.txt --set SOLAR_FLUX=4", "/stats/energy"), "254");
  EXPECT_TRUE(fails("run w.world --constants c.txt", 0, "a world of 3 x 4"));
  EXPECT_TRUE(fails("run w.world --set SUN=4", 1, "Known constants: BASE_DAMAGE"));
  EXPECT_TRUE(fails("run c.txt", 1, "is a file of constants"));
  write_file("twice.world", "size 3 4\nconstant SOLAR_FLUX 2\nconstant SOLAR_FLUX 3\nsize 4 5\n");
  for (const char* place : {"twice.world:3:10: warning: SOLAR_FLUX is given twice", "twice.world:4:1: warning"})
    EXPECT_TRUE(fails("check twice.world", 0, place));
  EXPECT_TRUE(
      fails("check w.world --set SOLAR_FLUX=4 --set solar_flux=5", 0, "solar_flux=5 replaces --set SOLAR_FLUX=4"));
  EXPECT_TRUE(fails("check w.world --set ROWS=9 --size 4x5", 0, "--size 4x5 replaces"));
  EXPECT_TRUE(succeeds("check c.txt"));
}

TEST_F(CritterCommand, RandomWorldsHaveWhatWasAskedFor) {
  write_file("b:1.txt", critter_named("beta", "1 = 0 --> wait;"));
  // 20 x 30 has 400 hexes.
  const std::string asked =
      "run --steps 0 --size 20x30 --populate a.txt:7 --populate b:1.txt:5 --rock-density 0.25 --food-density 0.5";
  EXPECT_EQ(summary(asked + " --dump m.txt", "/stats"),
            R"({"births":0,"deaths":0,"energy":3000,"food":40000,"genomes":2,"population":12})");
  const std::string map = read_file("m.txt");
  EXPECT_EQ(std::count(map.begin(), map.end(), '#'), 100);
  EXPECT_NE(summary(asked + " --seed 2", "/hash"), summary(asked, "/hash"));
  EXPECT_EQ(summary("run a.txt --size 20x30", "/stats/population"), "20");
  EXPECT_EQ(summary("run a.txt --size 20x30 --populate ./a.txt:400", "/stats/population"), "400");
  EXPECT_TRUE(fails("run a.txt --size 20x30 --populate a.txt:401", 1, "there is no room for 401"));
  EXPECT_TRUE(fails("run a.txt --size 900000x1000000", 1, "past the limit"));
  for (const char* bad : {"--size 20", "--populate a.txt", "--rock-density 2", "--dialect winter", "--init x"})
    EXPECT_TRUE(fails(std::string("run a.txt ") + bad, 2, "error"));
}

TEST_F(CritterCommand, TheCensusRanksGenomesAndEachCanBeRunAgain) {
  write_file("b.txt", critter_named("=cmd|\"x\", y", "SIZE > 1 --> eat;\n"));
  ASSERT_TRUE(succeeds(
      "run --populate b.txt:2 --populate a.txt:3 --census c.csv --dump second.critter --rank 2 --ancestry t.nwk"));
  const std::string script =
      "import csv; [print(r[:8], r[8] == open('b.txt').read()) for r in csv.reader(open('c.csv'))]";
  EXPECT_EQ(run_program("/usr/bin/python3", {"-c", script}).output,
            "['rank', 'count', 'species', 'memsize', 'defense', 'offense', 'rules', 'eldest'] False\n"
            "['1', '3', 'alpha', '8', '1', '1', '1', '3'] False\n"
            "['2', '2', '\\'=cmd|\"x\", y', '8', '1', '1', '1', '1'] True\n");
  EXPECT_EQ(read_file("second.critter"), read_file("b.txt"));
  EXPECT_EQ(read_file("t.nwk"), "(1:0,2:0,3:0,4:0,5:0);\n");
  EXPECT_TRUE(fails("run a.txt --dump x.critter --rank 2", 1, "no genome of rank 2"));
}

TEST_F(CritterCommand, APictureShowsEachThingInItsOwnColour) {
  write_file("w.world", "size 1 4\nrock 0 0\nfood 0 1 900\ncritter a.txt 0 2 0\n");
  ASSERT_TRUE(succeeds("run w.world --steps 1 --scale 20 --image a.png --video a.gif"));
  EXPECT_EQ(size_of("a.gif"), "24,80,2");
  const std::string pixels = pixels_of("a.png");
  const auto channel = [&](int row, int which) {
    return int{static_cast<u8>(pixels[3 * (24 * (72 - 20 * row) + 12) + which])};
  };
  EXPECT_NEAR(channel(0, 0), channel(0, 1), 12) << "grey rock";
  EXPECT_GT(channel(1, 1), channel(1, 0) + 50) << "green food";
  EXPECT_GT(channel(2, 2), 200) << "a blue critter";
  EXPECT_LT(channel(3, 2), 60) << "dark ground";
}

TEST_F(CritterCommand, EmitShowsTheRulesTheirBytecodeAndTheKernels) {
  EXPECT_TRUE(fails("emit a.txt --target ir", 0, "1 = 1 --> wait;"));
  write_file("kernel.cpp", biota("emit a.txt").output);
  EXPECT_FALSE(contains(read_file("kernel.cpp"), "alpha"));
  EXPECT_EQ(run_program("g++", {"-std=c++20", "-fsyntax-only", "kernel.cpp"}).status, 0);
}

}  // namespace
}  // namespace biota::tests
