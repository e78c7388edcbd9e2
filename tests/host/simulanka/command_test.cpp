// Simulanka from the command line: arguments, stopping, pictures and files.
#include <nlohmann/json.hpp>

#include "tests/support/command_line.hpp"
#include "tests/support/simulanka.hpp"

namespace biota::tests {
namespace {

class SimulankaCommand : public CommandTest {
 protected:
  /// p counts the steps. Fitness is at its highest in generation 3.
  void SetUp() override {
    const SimParts parts{
        .environment = "steps: 2",
        .species = "A { p: 0, routine: r } ROUTINE r { p = p + 1; }",
        .fitness = "return 10 - abs(p - 6);",
        .evolve = "generations: 5, instances: 3",
        .visualize = R"(for a in environment { draw_rect(10, 20, 30, 40, a.p, a.fitness, 257); a.p = 0; }
                            draw_circle(300, 300, 50); draw_line(0, 500, 600, 500, -1, 0, 0, 4);)"};
    write_file("count.txt", parts.text());
  }

  static std::vector<int> pixel(const std::string& pixels, int x, int y, int frame = 0) {
    const auto* at = reinterpret_cast<const u8*>(&pixels.at(3 * (x + 600 * (y + 600 * frame))));
    return {at[0], at[1], at[2]};
  }
};

TEST_F(SimulankaCommand, TakesGenerationsAndInstancesFromTheFileOrTheArguments) {
  EXPECT_EQ(summary("run count.txt --backend reference", "/updates"), "30");
  EXPECT_EQ(summary("run count.txt 2 7 --backend reference", "/updates"), "28");
  EXPECT_EQ(summary("run count.txt --generations 2 --set instances=4 --backend reference", "/updates"), "16");
  EXPECT_TRUE(fails("run count.txt 2 0", 1, "at least 1"));
  EXPECT_TRUE(fails("run count.txt 2 --steps 3", 2, "excludes"));
  EXPECT_TRUE(fails("run count.txt --update eager", 2, "snapshot"));
  EXPECT_TRUE(fails("run count.txt --dump a.npz", 1, "must end in .json"));
  EXPECT_TRUE(fails("run count.txt --at-step 3", 2, "a generation has 2 steps"));
}

TEST_F(SimulankaCommand, StopsAtAFitnessAndKeepsTheBestWorld) {
  EXPECT_EQ(summary("run count.txt --until-fitness 7", "/step"), "2");
  ASSERT_TRUE(succeeds("run count.txt --stats s.csv --best best.json --save a.biota"));
  EXPECT_TRUE(contains(read_file("s.csv"), "step,best,average,global_best\n1,6,6,6\n2,8,8,8\n3,10,10,10\n4,8,8,10\n"));
  EXPECT_EQ(nlohmann::json::parse(read_file("best.json")),
            nlohmann::json::parse(R"({"generation": 3, "worlds": [{"fitness": 10,
    "individuals": [{"species": "A", "x": 0, "y": 0, "fitness": 10, "p": 6}]}]})"));
  ASSERT_TRUE(succeeds("run a.biota 1 --best best.png"));
  EXPECT_EQ(pixel(pixels_of("best.png"), 10, 20), (std::vector{6, 10, 1}));
  EXPECT_TRUE(fails("run a.biota 1 9", 1, "holds 3 worlds, and that number cannot change"));
}

TEST_F(SimulankaCommand, DrawsShapesWithoutChangingTheRun) {
  EXPECT_EQ(summary("run count.txt --image a.png --video a.gif", "/hash"), summary("run count.txt", "/hash"));
  EXPECT_EQ(size_of("a.png"), "600,600,1");
  const std::string pixels = pixels_of("a.png");
  EXPECT_EQ(pixel(pixels, 39, 59), (std::vector{10, 6, 1}));
  EXPECT_EQ(pixel(pixels, 40, 59), (std::vector{20, 20, 20}));
  EXPECT_EQ(pixel(pixels, 348, 300), (std::vector{255, 255, 255}));
  EXPECT_EQ(pixel(pixels, 340, 340), (std::vector{20, 20, 20}));
  EXPECT_EQ(pixel(pixels, 100, 501), (std::vector{255, 0, 0}));
  EXPECT_EQ(pixel(pixels, 100, 502), (std::vector{20, 20, 20}));
}

TEST_F(SimulankaCommand, ShowsAnyStepOfAGeneration) {
  ASSERT_TRUE(succeeds("run count.txt 2 --video a.gif --each-step --save a.biota"));
  EXPECT_EQ(size_of("a.gif"), "600,600,7");
  ASSERT_TRUE(succeeds("run a.biota 0 --at-step 1 --image a.png"));
  EXPECT_EQ(pixel(pixels_of("a.png"), 10, 20), (std::vector{3, 0, 1}));
}

TEST_F(SimulankaCommand, PrintsBeforeTheSummary) {
  write_file(
      "a.sim",
      SimParts{.spawn = "print(\"made\"); spawn A @ (0, 0);", .fitness = "print(p);", .evolve = "instances: 2"}.text());
  EXPECT_TRUE(biota("run a.sim 1 --json").output.starts_with("made\nmade\n0\n0\n{\"kind\""));
}

}  // namespace
}  // namespace biota::tests
