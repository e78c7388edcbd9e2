// What a sweep can vary beside constants, and what it can keep of each run.
#include "tests/support/sweeps.hpp"

namespace biota::tests {
namespace {

class SweepOptions : public Sweep {
 protected:
  SweepOptions() {
    write_file("clock.hip",
               "int by = 1; dimension(1); neighbourhood E = [1]; state { int t; } updater { t = t + by; } "
               "mapper { return(0); }");
  }

  /// The last cell of each row.
  static std::string last_column(const std::string& words) {
    std::string cells;
    for (const std::string& row : lines_of(table(words + " --backend reference")))
      cells += row.substr(row.rfind(',') + 1) + ' ';
    return cells;
  }
};

TEST_F(SweepOptions, ReadValuesFromAFileAsPeopleSaveIt) {
  write_file("by.txt",
             "\xEF\xBB\xBF"
             "5\r\n\r\n \"-2\" \r\n7");
  EXPECT_EQ(last_column("clock.hip --set by=@by.txt --steps 2"), "t 10 -4 14 ");
  write_file("empty.txt", "\n");
  EXPECT_TRUE(fails("sweep clock.hip --set by=@empty.txt", 1, "empty.txt: the file has no values"));
  EXPECT_TRUE(fails("sweep clock.hip --set by=@missing.txt", 1, "missing.txt"));
  EXPECT_TRUE(fails("sweep clock.hip --set by=@by.txt --out by.txt", 2, "would destroy it"));
}

TEST_F(SweepOptions, TakeAListOfSeeds) {
  const std::string life = "life.hip --set width=9 --set height=9 --steps 3 --backend reference";
  const std::vector<std::string> rows = lines_of(table(life + " --seeds 40,0,7"));
  ASSERT_EQ(rows.size(), 4);
  EXPECT_EQ(rows[1], "9,9,40," + single(life + " --seed 40"));
  EXPECT_EQ(rows[2], "9,9,0," + single(life + " --seed 0"));
  EXPECT_EQ(lines_of(table(life + " --seeds 40,")).size(), 2);
  EXPECT_TRUE(fails("sweep clock.hip --seeds 1,x", 2, "'x' is not a whole number"));
  EXPECT_TRUE(fails("sweep clock.hip --seeds 1,2 --seed 5", 2, "either"));
}

TEST_F(SweepOptions, VaryInitialisersCrowdsAndDensities) {
  const std::tuple<const char*, const char*, const char*> cases[] = {
      {"elementary.hip --set init=single,scattered", "scattered", "elementary.hip --init scattered"},
      {"--populate grazer.critter:5 --set populate=3,8", "8", "--populate grazer.critter:8"},
      {"--set populate=grazer.critter:3,hunter.critter:4", "hunter.critter:4", "--populate hunter.critter:4"},
      {"--populate grazer.critter:5 --populate hunter.critter:2 --set populate.hunter=3,6", "6",
       "--populate grazer.critter:5 --populate hunter.critter:6"},
      {"grazer.critter --set food-density=0.1,0.4", "0.4", "grazer.critter --food-density 0.4"},
      {"--soup 0.3 --set size=8x8,9x5", "9x5", "--soup 0.3 --size 9x5"}};
  const std::string rest = " --steps 3 --backend reference";
  for (const auto& [swept, value, alone] : cases)
    EXPECT_EQ(lines_of(table(swept + rest)).back(), fmt::format("{},1,{}", value, single(alone + rest)));
  EXPECT_TRUE(fails("sweep grazer.critter --set populate.fox=1,2", 2, "no --populate fox:COUNT"));

  write_file(
      "own.hip",
      "int init = 0; dimension(1); neighbourhood E = [1]; state { int t = init; } updater { } mapper { return(0); }");
  EXPECT_EQ(last_column("own.hip --set init=4,6"), "t 4 6 ");
}

TEST_F(SweepOptions, AverageOverTheLooksFromAStepOn) {
  EXPECT_EQ(last_column("clock.hip --set by=1,2 --steps 10 --average-from 7"), "t 8.5 17 ");
  // Steps 4, 8 and 9.
  EXPECT_EQ(last_column("clock.hip --steps 9 --average-from 2 --every 4"), "t 7 ");
  EXPECT_EQ(last_column("clock.hip --steps 4 --average-from 0"), "t 2 ");
  EXPECT_TRUE(fails("sweep clock.hip --steps 4 --average-from 5", 2, "the runs end at step 4"));

  const std::string soups =
      "--size 12x12 --soup 0.4 --seeds 20 --steps 61 --average-from 30 --every 7 --measure activity,drift "
      "--until population<12 --backend ";
  EXPECT_EQ(table(soups + "cpu"), table(soups + "reference"));
}

TEST_F(SweepOptions, WriteTheFilesOfEachRun) {
  const std::string soup = "--size 12x12 --soup 0.4 --steps 5 --backend cpu";
  const std::vector<std::string> rows = lines_of(
      table(soup + " --set rule=B3/S23,B36/S23 --seeds 2 --dump d{run}.rle --image i{run}.png --save s{run}.biota"));
  EXPECT_TRUE(rows[0].ends_with(",population,run") && rows[3].ends_with(",2")) << rows[0];
  ASSERT_TRUE(succeeds("run " + soup + " --rule B36/S23 --dump d.rle --image i.png"));
  EXPECT_EQ(read_file("d2.rle"), read_file("d.rle"));
  EXPECT_EQ(read_file("i2.png"), read_file("i.png"));
  EXPECT_EQ(summary("run s2.biota --steps 0 --backend reference", "/hash"),
            summary("run " + soup + " --rule B36/S23", "/hash"));

  for (const auto& [model, option] : {std::pair("grazer.critter", "--census"), std::pair("tutorial.sim", "--best")}) {
    const std::string words = fmt::format("{} --steps 2 --backend reference {} ", model, option);
    const std::string ending = option == std::string("--best") ? ".json" : ".csv";
    table(words + "each{run}" + ending + " --seeds 2");
    ASSERT_TRUE(succeeds("run " + words + "one" + ending + " --seed 2"));
    EXPECT_EQ(read_file("each1" + ending), read_file("one" + ending));
  }
  EXPECT_TRUE(fails("sweep clock.hip --seeds 2 --image all.png", 2, "Put {run} in the name"));
  EXPECT_TRUE(fails("sweep clock.hip --seeds 2 --dump d{run}.xyz --out never.csv", 1, ".xyz"));
  EXPECT_FALSE(fs::exists("never.csv"));
}

}  // namespace
}  // namespace biota::tests
