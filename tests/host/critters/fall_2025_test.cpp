// The rules of Fall 2025, with values from the course's handout or worked out by hand, on every back end.
#include "host/model/inspector.hpp"
#include "kernels/critters/manna.hpp"
#include "tests/host/critters/small_world.hpp"

namespace biota::tests {
namespace {

/// Places are a column and a doubled row.
class Fall2025 : public SmallWorldTest {
 protected:
  Fall2025() {
    dialect_ = "fall-2025";
    size_ = "12 20";
    request_.settings = {{"MUTATION_PROBABILITY", "0"}};
  }

  int smell(const Ints& at, const std::string& more) { return values({"smell"}, {{.at = at}}, more)[0]; }
  i64 statistic(const char* name) { return static_cast<i64>(number_named(simulation_->statistics(), name)); }
};
INSTANTIATE_TEST_SUITE_P(On, Fall2025, ::testing::ValuesIn(each_critter_backend()),
                         ::testing::PrintToStringParamName());

const Ints middle{6, 10, 0};

TEST_P(Fall2025, PostureIsEntrySixAndSevenIsFree) {
  run({{always(
            "mem[7] := POSTURE + mem[6] mem[6] := 42 POSTURE := 100 mem[5] := 9 mem[SIZE + 7] := mem[SIZE + 5] wait"),
        middle, 300, 1, 1, 1, 17}});
  EXPECT_EQ(critter(1)["mem"], (Ints{20, 1, 1, 1, 301, 1, 42, 34, 42, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}));
}

TEST_P(Fall2025, DivisionRoundsDownAndModTakesTheDivisorsSign) {
  // POSTURE is 0, and keeps the compiler from working these out.
  EXPECT_EQ(values({"(POSTURE - 7) / 2", "(POSTURE - 7) mod 2", "7 / (POSTURE - 2)", "7 mod (POSTURE - 2)", "-7 / 2",
                    "-7 mod 2", "5 / POSTURE", "-5 mod POSTURE", "(POSTURE - 8) / 2", "(2147483647 + SIZE) / -SIZE",
                    "(POSTURE - 25) / 10 mod 100"},
                   {{.at = middle}}),
            (Ints{-4, 1, -4, -1, -4, 1, 0, 0, -4, INT32_MIN, 97}));
}

TEST_P(Fall2025, AnAppearanceIsSizePostureAndDirection) {
  EXPECT_EQ(
      values({"ahead[1]", "ahead[0]"}, {{.at = {6, 12, 4}, .size = 3, .posture = 25}, {.at = middle, .posture = 7}}),
      (Ints{3254, 1070}));
}

TEST_P(Fall2025, DirectionsChangeTheColumnAndTheDoubledRow) {
  const std::string walk = always("forward");
  run({{walk, {2, 4, 0}},
       {walk, {5, 5, 1}},
       {walk, {8, 4, 2}},
       {walk, {2, 14, 3}},
       {walk, {5, 15, 4}},
       {walk, {9, 15, 5}},
       {walk, {0, 18, 0}},
       {walk, {11, 1, 2}}});
  const std::vector<Ints> expected{{2, 6, 0},  {6, 6, 1},  {9, 3, 2},  {2, 12, 3},
                                   {4, 14, 4}, {8, 16, 5}, {0, 18, 0}, {11, 1, 2}};
  for (int id = 1; id <= 8; ++id) EXPECT_EQ(place(id), expected[id - 1]);
  EXPECT_EQ((Ints{dump_["cols"], dump_["rows"]}), (Ints{12, 20}));
}

TEST_P(Fall2025, MovingOrBuddingOntoFoodWipesItOut) {
  run({{always("forward"), middle},
       {always("POSTURE := 9 mem[7] := 9 bud"), {2, 4, 1}, 500},
       {"1 = 1 --> mem[7] := smell wait;", {6, 16, 3}}},
      "food 6 12 50\nfood 1 3 70");
  EXPECT_EQ(place(1), (Ints{6, 12, 0}));
  EXPECT_EQ(energy(1), 297);
  EXPECT_EQ(place(4), (Ints{1, 3, 1}));
  EXPECT_EQ(critter(4)["mem"], (Ints{20, 1, 1, 1, 250, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}))
      << "it has not acted yet";
  EXPECT_EQ(statistic("food"), 0);
  EXPECT_EQ(mem(3, 7), -1);
}

TEST_P(Fall2025, ANegativeServingIsNone) {
  run({{always("serve[-50]"), middle}}, "food 6 12 30");
  EXPECT_EQ((Ints{energy(1), food(6, 12)}), (Ints{299, 30}));
}

TEST_P(Fall2025, SmellGivesTheHandoutsValues) {
  size_ = "5 9";
  const std::pair<std::string, int> cases[] = {{"2 4", 0},  {"2 6", 30}, {"1 5", 40},
                                               {"3 5", 40}, {"1 3", 11}, {"3 3", 13}};
  for (const auto& [hex, value] : cases) EXPECT_EQ(smell({2, 2, 0}, "food " + hex + " 9"), value) << hex;
  EXPECT_EQ(smell({2, 2, 0}, ""), -1);
}

TEST_P(Fall2025, SmellPrefersLeftThenRightThenForwardThenBackward) {
  EXPECT_EQ(smell(middle, "food 6 8 9"), 31) << "behind: three turns either way";
  EXPECT_EQ(smell(middle, "food 7 11 9\nfood 5 11 9"), 11);
  EXPECT_EQ(smell(middle, "food 8 12 9\nfood 7 13 9"), 43) << "right and forward, or forward and right";
  EXPECT_EQ(smell(middle, "food 7 13 9\nfood 5 9 9"), 21);
  EXPECT_EQ(smell(middle, "food 7 7 9\nrock 7 9"), 52) << "backward, and two turns";
}

TEST_P(Fall2025, SmellIsObstructedByRocksAloneAndIgnoresSize) {
  size_ = "1 20";
  EXPECT_EQ(values({"smell"}, {{.at = {0, 4, 0}}, {.at = {0, 0, 0}, .size = 5}}, "food 0 8 9")[0], 90);
  EXPECT_EQ(smell({0, 0, 0}, "food 0 8 9\nrock 0 4"), -1);
}

TEST_P(Fall2025, SmellReachesTenHexesUpAndTwentyColumnsSideways) {
  size_ = "50 50";
  EXPECT_EQ(smell({2, 2, 0}, "food 2 22 9"), 270);
  EXPECT_EQ(smell({2, 2, 0}, "food 2 24 9"), -1);
  // A turn, ten steps up to the right, a turn, and nine steps down.
  EXPECT_EQ(smell({2, 24, 0}, "food 22 24 9"), 10 * (19 * 3 + 2) + 3);
  EXPECT_EQ(smell({2, 24, 0}, "food 23 25 9"), -1);
  // The ways round this wall all leave the range.
  std::string wall = "food 12 24 9\n";
  for (int row = 8; row <= 40; row += 2) wall += fmt::format("rock 6 {}\n", row);
  EXPECT_EQ(smell({2, 24, 0}, wall), -1);
}

TEST_P(Fall2025, SmellCountsMoveCostForAStep) {
  request_.settings["MOVE_COST"] = "40";
  EXPECT_EQ(smell(middle, "food 7 15 9"), 810);
  EXPECT_EQ(smell(middle, "food 6 14 9\nfood 6 8 9"), 31);
}

TEST_P(Fall2025, MannaFallsOnAThousandthOfTheMapAndNeedsCritters) {
  // It has 4,999 hexes. A lone critter's chance is 1, so each step brings 4 drops of 10.
  size_ = "13 769";
  run({{.at = middle}}, "", 25);
  EXPECT_EQ(statistic("food"), 25 * 4 * 10);
  run({}, "", 25);
  EXPECT_EQ(statistic("food"), 0);
  size_ = "27 74";
  run({{.at = middle}}, "", 25);
  EXPECT_EQ(statistic("food"), 0) << "it has 999 hexes";
}

TEST_P(Fall2025, MannaMayFallTwiceOnAHexButNeverOnARockOrACritter) {
  size_ = "100 100";
  request_.settings["MANNA_COUNT"] = "1000";
  run({{.at = middle}}, "rock 2 2\nrock 3 3");
  EXPECT_EQ(food(6, 10) + food(2, 2) + food(3, 3), 0);
  EXPECT_NEAR(statistic("food"), 49'970, 80);
  // Of 5,000 hexes, each is missed by all the draws with a chance of 1 / e.
  EXPECT_NEAR(dump_["food"].size(), 3161, 100);
}

TEST_P(Fall2025, ACritterKilledBeforeItsTurnStillCountsInTheChanceOfManna) {
  size_ = "13 769";
  int falls = 0;
  for (u64 seed = 1; seed <= 24; ++seed) {
    request_.seed = seed;
    run({{always("attack"), middle}, {.at = {6, 12, 0}, .energy = 1}});
    falls += statistic("food") > 200 ? 1 : 0;
  }
  // The one turn has a chance of 1 in 2.
  EXPECT_NEAR(falls, 12, 8);
}

TEST(MannaOf2025, FallsAsOftenAsIfEachTurnHadItsChance) {
  constexpr int steps = 40'000;
  std::array<int, 4> seen{};
  for (u32 step = 0; step < steps; ++step) ++seen.at(kernels::critters::manna_falls({step, 7}, 3, 4));
  // Three turns, each with a chance of 1 in 4.
  constexpr int sixty_fourths[] = {27, 27, 9, 1};
  for (int falls = 0; falls < 4; ++falls) EXPECT_NEAR(seen[falls], steps * sixty_fourths[falls] / 64.0, 400);
}

TEST_P(Fall2025, MateStillWorksWithOneWarning) {
  std::string warnings;
  request_.warn = [&](const std::string& text) { warnings += text; };
  run({{"1 = 1 --> mate; 2 = 2 --> mate;", middle, 400}, {"1 = 1 --> mate;", {6, 12, 3}, 400}});
  EXPECT_EQ(population(), 3);
  EXPECT_EQ(energy(2), 400 - 5 * 52);
  EXPECT_TRUE(contains(warnings, "0.txt:7:11: warning: 'mate' is not an action of the fall-2025 dialect")) << warnings;
  EXPECT_FALSE(contains(warnings, "0.txt:7:27"));
}

TEST_P(Fall2025, MemoryCanShrinkToSeven) {
  write_file(
      "a.critter",
      "memsize: 8\ndefense: 1\noffense: 1\nsize: 1\nenergy: 500\nposture: 0\nnearby[3] = 0 --> bud; 1 = 1 --> left;");
  simulation_ = GetParam().run(
      "a.critter",
      {{{"MUTATION_PROBABILITY", "0.9"}, {"BUD_COST", "0"}}, 1, {{"dialect", "fall-2025"}, {"size", "20x20"}}});
  simulation_->advance(8);
  int least = 8;
  dump_ = nlohmann::json::parse(exported(*simulation_, "dump", "d.json"));
  for (const nlohmann::json& one : dump_["critters"]) least = std::min<int>(least, one["mem"][0]);
  EXPECT_EQ(least, 7);
}

class FilesOf2025 : public ::testing::Test {
 protected:
  std::unique_ptr<host::model::Simulation> open(const std::string& text, const std::string& dialect = "fall-2025",
                                                const Settings& settings = {}) {
    write_file("a.txt", text);
    warnings_.clear();
    return reference_backend().run(
        "a.txt", {settings, 1, {{"dialect", dialect}}, [this](const std::string& more) { warnings_ += more; }});
  }

  ScratchFolder scratch_;
  std::string warnings_;
};

TEST_F(FilesOf2025, HaveNoTags) {
  for (const char* rule : {"1 = 1 --> tag[3];", "TAG = 1 --> wait;", "1 = 1 --> TAG := 1;"})
    EXPECT_TRUE(contains(error_of([&] { open(rule); }), "the fall-2025 dialect has no tags")) << rule;
}

TEST_F(FilesOf2025, HaveTheirOwnConstants) {
  const auto world = open("name empty");
  std::map<std::string, std::string> constants;
  const host::model::Json about = world->inspector().ask("about", host::model::Json::object());
  for (const host::model::Json& constant : about.at("constants")) constants[constant.at("name")] = constant.at("value");
  for (const auto& [name, value] : Settings{{"WIDTH", "50"},
                                            {"HEIGHT", "87"},
                                            {"MIN_MEMORY", "7"},
                                            {"MANNA_COUNT", "1"},
                                            {"MANNA_AMOUNT", "10"},
                                            {"MUTATION_PROBABILITY", "0.25"}})
    EXPECT_EQ(constants[name], value) << name;
  for (const char* name : {"COLUMNS", "ROWS", "MATE_COST"}) {
    EXPECT_FALSE(constants.contains(name));
    EXPECT_TRUE(contains(error_of([&] {
                           open("name a", "fall-2025", {{name, "9"}});
                         }),
                         "belongs to --dialect fall-2014"));
  }
  EXPECT_TRUE(contains(error_of([&] { open("name a", "fall-2014", {{"WIDTH", "9"}}); }), "fall-2014 has COLUMNS"));
  EXPECT_TRUE(contains(open("name a", "fall-2025", {{"WIDTH", "90"}, {"HEIGHT", "4"}})->description(), "90 x 4"));
}

TEST_F(FilesOf2025, WarnOfAPlaceThatIsNoHex) {
  const auto world = open("size 6 8\nrock 1 2\nrock 5 7\nrock 0 8");
  EXPECT_TRUE(contains(warnings_, "column 1, row 2 is not a hex"));
  EXPECT_TRUE(contains(warnings_, "column 0, row 8 is off the map"));
  EXPECT_TRUE(contains(exported(*world, "dump", "d.json"), "\"rocks\": [\n{\"col\": 5, \"row\": 7}]"));
}

TEST_F(FilesOf2025, AreRecognisedUnderTheDefaultDialect) {
  for (const char* text : {"memsize: 7\n1 = 1 --> wait;", "size 20 30\nrock 0 28\nrock 18 0"}) {
    open(text, "fall-2014");
    EXPECT_TRUE(contains(warnings_, "--dialect fall-2025")) << warnings_;
  }
  EXPECT_TRUE(contains(error_of([&] { open("size 90 10\nrock 0 2", "fall-2014"); }), "--dialect fall-2025"));
  open("size 20 30\nrock 0 28\nrock 1 2", "fall-2014");
  EXPECT_FALSE(contains(warnings_, "--dialect fall-2025"));
}

}  // namespace
}  // namespace biota::tests
