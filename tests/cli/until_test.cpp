// --until, as a user gives it to a run and to a sweep.
#include <cmath>

#include "host/live/session.hpp"
#include "tests/support/command_line.hpp"

namespace biota::tests {
namespace {

class Until : public CommandTest {
 protected:
  Until() {
    for (const char* folder : {"hipster", "critters", "simulanka", "evolu", "patterns"})
      fs::copy(source_folder / "examples" / folder, ".");
    // At step n, `left` is 10 - n.
    write_file("fuse.hip",
               R"(dimension(10); neighbourhood L = [-1]; state { boolean whole; } updater { whole = L:whole && whole; }
      measure left = count(whole); mapper { return(0); } initialiser lit { for x = 0 to 9 cell [x] whole = true; })");
  }
};

bool is_true(const std::string& text) {
  return host::model::Expression("--until", text)
      .holds(7, std::vector<host::model::Statistic>{{"a", i64{3}}, {"b_2", -0.5}, {"nan", std::nan("")}});
}

TEST(Condition, HasTheUsualArithmeticAndPrecedence) {
  for (const char* text :
       {"a == 3", "step - a * 2 == 1", "(step - a) * 2 == 8", "a / 2 == 1.5", "step % a == 1", "9 - 4 - 3 == 2",
        "-b_2 == +5e-1", "abs(b_2) >= .5", "min(a, step, 5) == 3 && max(a, b_2) <= 3", "a > 0 || a > 5 && a > 9",
        "!(a < 3)", "nan != 0"})
    EXPECT_TRUE(is_true(text)) << text;
  for (const char* text : {"a != 3", "(a > 0 || a > 5) && a > 9", "nan == nan", "min(1, nan) < 2", "max(1, nan) > 0"})
    EXPECT_FALSE(is_true(text)) << text;
}

TEST(Condition, ThatIsFaultyIsToldWhereAndWhy) {
  const std::pair<std::string, const char*> cases[] = {{"a = 3", "write '=='"},
                                                       {"a", "this is a number"},
                                                       {"", "expected a number"},
                                                       {"a < 1 < 2", "join two comparisons"},
                                                       {"a > 1 && 2", "--until:1:10: this is a number"},
                                                       {"(a > 1", "expected ')'"},
                                                       {"sqrt(a) > 1", "abs, min and max"},
                                                       {"min(a) > 1", "a second number"},
                                                       {"a > 1x", "expected a number"},
                                                       {"a > 1 & a < 2", "write '&&'"},
                                                       {"a > 1 a", "expected an operator"},
                                                       {"a > 9 && c > 0", "no statistic 'c'"},
                                                       {"c > 0", "it has step, a, b_2, nan"},
                                                       {std::string(9999, '('), "too deep"}};
  for (const auto& each : cases) EXPECT_TRUE(contains(error_of([&] { is_true(each.first); }), each.second));
}

TEST_F(Until, StopsAtTheFirstLookAtWhichItHolds) {
  EXPECT_EQ(summary("run fuse.hip --until left<=3", "/step"), "7");
  EXPECT_EQ(summary("run fuse.hip --until left<=3 --every 4 --stats s.csv", "/until_met"), "1");
  EXPECT_EQ(read_file("s.csv"), "step,left\n0,10\n4,6\n8,2\n");
  EXPECT_EQ(summary("run fuse.hip --until left==10", "/step"), "0");
  EXPECT_EQ(summary("run fuse.hip --until step==1500", "/step"), "1500");
  EXPECT_TRUE(fails("run fuse.hip --until left==5 --every 2 --steps 9", 0, "left==5 does not hold yet at step 9"));
  EXPECT_EQ(summary("run fuse.hip --until left==1 --every 2 --steps 9", "/until_met"), "1");
}

TEST_F(Until, StopsAResumedRunWhereTheWholeOneStops) {
  ASSERT_TRUE(succeeds("run fuse.hip --steps 7 --save half.biota"));
  EXPECT_EQ(summary("run half.biota --until left<=3 --every 4", "/step"), "8");
}

TEST_F(Until, ServesEveryKindOfModelAndListsItsStatistics) {
  for (const char* model : {"acorn.rle", "meadow.world", "tutorial.sim", "modulo_3.toml --set population=64"}) {
    const std::string run = fmt::format("run {} --backend reference", model);
    EXPECT_EQ(summary(run + " --until step>=2", "/hash"), summary(run + " --steps 2", "/hash")) << model;
    EXPECT_TRUE(fails(run + " --until nonesuch>0", 2, "it has step, "));
  }
  // Before its first generation a search has no statistics, and no look.
  EXPECT_EQ(summary("run tutorial.sim --backend reference --until best!=-1", "/step"), "1");
  EXPECT_TRUE(fails("sweep fuse.hip --until lft==0", 2, "it has step, left"));
}

TEST_F(Until, StopsEachRunOfASweepWhereItWouldStopAlone) {
  // The first is a batch of runs, a bit of each word to each, and the second runs one by one.
  write_file("soup.hip",
             read_file("life.hip") +
                 "measure pairs = count(alive && E:alive); measure tilt = mean(alive ? 0.1 * xpos() : 0.0);");
  for (const char* sweep : {"soup.hip --until pairs<12", "epidemic.hip --until infected==0"}) {
    const std::string words =
        fmt::format("sweep {} --set width=20 --set height=16 --seeds 20 --every 3 --steps 100", sweep);
    ASSERT_TRUE(succeeds(words + " --backend cpu --out cpu.csv --series cpu_series.csv"));
    ASSERT_TRUE(succeeds(words + " --backend reference --out plain.csv --series plain_series.csv"));
    EXPECT_EQ(read_file("cpu.csv"), read_file("plain.csv"));
    EXPECT_EQ(read_file("cpu_series.csv"), read_file("plain_series.csv"));
    EXPECT_TRUE(contains(read_file("cpu.csv"), ",until_met\n"));
    EXPECT_TRUE(contains(read_file("cpu.csv"), ",1\n"));
  }
}

TEST_F(Until, PausesALiveModelUntilAnEditUndoesIt) {
  host::live::Status status;
  host::live::Session session(reference_backend().open(), {true, 1e9},
                              [&](const host::live::Status& now) { status = now; });
  session.open({"fuse.hip", std::nullopt, {.until = host::model::Until{{"--until", "left == 4"}}}});
  while (status.running) session.work();
  EXPECT_TRUE(status.finished && status.step == 6);
  session.call(host::live::command::Edit{"paint", {{"x", 0}, {"values", {{"whole", true}}}}});
  EXPECT_FALSE(status.finished);
}

}  // namespace
}  // namespace biota::tests
