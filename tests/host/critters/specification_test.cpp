// The rules of the specifications of 2014, with values worked out by hand, on every back end.
#include <set>

#include "tests/host/critters/small_world.hpp"

namespace biota::tests {
namespace {

using CritterSpecification = SmallWorldTest;
INSTANTIATE_TEST_SUITE_P(On, CritterSpecification, ::testing::ValuesIn(each_critter_backend()),
                         ::testing::PrintToStringParamName());

TEST_P(CritterSpecification, ArithmeticIsJavasAndAZeroDivisorGivesZero) {
  // TAG is 0, and keeps the compiler from working these out.
  EXPECT_EQ(values({"2147483647 + SIZE", "(TAG - 7) / 2", "(TAG - 7) mod 2", "7 mod (TAG - 2)", "5 / TAG", "5 mod TAG",
                    "10 - 3 - SIZE", "(2147483647 + SIZE) / -SIZE", "65536 * (65536 + TAG)", "SIZE - ENERGY * 2",
                    "-7 / 2 + 5 / 0"}),
            (Ints{INT32_MIN, -3, -1, 1, 0, 0, 6, INT32_MIN, 0, -599, -3}));
}

TEST_P(CritterSpecification, MemoryHoldsTheAttributesAndIsZeroOutside) {
  EXPECT_EQ(values({"MEMSIZE", "DEFENSE", "OFFENSE", "SIZE", "ENERGY", "PASS", "TAG", "POSTURE", "mem[20]", "mem[-1]",
                    "mem[SIZE + 6]"},
                   {{.size = 2, .offense = 4, .defense = 3, .posture = 17}}),
            (Ints{20, 3, 4, 2, 300, 1, 0, 17, 0, 0, 20}));
}

TEST_P(CritterSpecification, OnlyPostureAndGeneralEntriesCanBeAssigned) {
  run(
      {{always("MEMSIZE := 9 DEFENSE := 9 OFFENSE := 9 SIZE := 9 ENERGY := 9 PASS := 9 TAG := 9 POSTURE := 99 POSTURE "
               ":= 100 POSTURE := -1 "
               "mem[20] := 9 mem[-1] := 9 mem[18 + SIZE] := 5 wait")}});
  EXPECT_EQ(critter(1)["mem"], (Ints{20, 1, 1, 1, 301, 1, 0, 99, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 5}));
}

TEST_P(CritterSpecification, TheFirstTrueRuleFiresAndAPassWithoutAnActionIsFollowedByAnother) {
  run({{"mem[8] >= 3 --> mem[9] := PASS left; 1 = 1 --> mem[8] := mem[8] + 1; 1 = 1 --> right;"}}, "", 1);
  EXPECT_EQ(mem(1, 9), 4);
  EXPECT_EQ(place(1)[2], 5);
  EXPECT_EQ(critter(1)["last_rule"], 0);
}

TEST_P(CritterSpecification, AfterTheLastPassOrWithNoTrueRuleACritterWaits) {
  run({{always("mem[8] := mem[8] + 1 mem[9] := PASS")}, {.at = {1, 1, 0}}}, "", 2);
  EXPECT_EQ((Ints{mem(1, 8), mem(1, 9), energy(1), energy(2)}), (Ints{1998, 999, 302, 302}));
}

TEST_P(CritterSpecification, PassesThatChangeNothingStillCountAndStillDrawByChance) {
  const std::string idle = always("mem[10] := 0");
  run({{"PASS = 999 --> mem[8] := PASS left;" + idle},
       {"PASS > 999 --> left;" + idle, {1, 1, 0}},
       {"PASS * 2 = 1000 --> right;" + idle, {2, 2, 0}},
       {"random[50] = 0 --> right;" + idle, {3, 3, 0}},
       {"PASS > 700 and PASS != 701 --> mem[8] := PASS wait;" + idle, {4, 4, 0}}});
  EXPECT_EQ((Ints{mem(1, 8), place(2)[2], place(3)[2], place(4)[2], mem(5, 8)}), (Ints{999, 0, 1, 1, 702}));
}

TEST_P(CritterSpecification, RandomIsBelowItsBoundAndZeroUnderTwo) {
  EXPECT_EQ(values({"random[1]", "random[0]", "random[-5]"}), (Ints{0, 0, 0}));
  run({{always("mem[8] := 10 + random[3] mem[mem[8]] := mem[mem[8]] + 1")}});
  for (const int entry : {10, 11, 12}) EXPECT_NEAR(mem(1, entry), 333, 60);
  EXPECT_EQ(mem(1, 10) + mem(1, 11) + mem(1, 12), 999);
}

TEST_P(CritterSpecification, TheSixDirectionsLeadToTheSixNeighbours) {
  const Ints steps[] = {{0, 1}, {1, 1}, {1, 0}, {0, -1}, {-1, -1}, {-1, 0}};
  for (int direction = 0; direction < 6; ++direction) {
    run({{always("forward"), {5, 8, direction}, 300, 2}, {always("backward"), {2, 4, direction}}});
    EXPECT_EQ(place(1), (Ints{5 + steps[direction][0], 8 + steps[direction][1], direction}));
    EXPECT_EQ(place(2), (Ints{2 - steps[direction][0], 4 - steps[direction][1], direction}));
    EXPECT_EQ((Ints{energy(1), energy(2)}), (Ints{294, 297}));
  }
}

TEST_P(CritterSpecification, ABlockedMoveFailsAndStillCosts) {
  run({{always("forward"), {1, 3, 0}},
       {always("forward"), {3, 3, 0}},
       {always("forward"), {5, 8, 0}},
       {always("forward"), {0, 0, 3}},
       {.at = {5, 9, 0}}},
      "rock 1 4\nfood 3 4 10");
  for (const int id : {1, 2, 3, 4}) EXPECT_EQ(energy(id), 297);
  EXPECT_EQ((Ints{place(1)[1], place(2)[1], place(3)[1], place(4)[1]}), (Ints{3, 3, 8, 0}));
}

TEST_P(CritterSpecification, TurnsAreSequential) {
  run({{always("forward"), {5, 8, 0}},
       {always("forward"), {5, 7, 0}},
       {always("forward"), {2, 4, 0}},
       {always("forward"), {2, 5, 0}}});
  EXPECT_EQ((Ints{place(1)[1], place(2)[1], place(3)[1], place(4)[1]}), (Ints{9, 8, 4, 6}));
}

TEST_P(CritterSpecification, SensorsReportEmptyRockFoodAndAppearance) {
  // The observer faces 2, so nearby[1] is south. The other faces 1, which is 5 from there.
  EXPECT_EQ(values({"nearby[0]", "nearby[1]", "nearby[2]", "nearby[3]", "nearby[-5]", "nearby[SIZE + 6]", "ahead[0]",
                    "ahead[-3]", "ahead[6]", "ahead[7]", "ahead[2147483647]"},
                   {{.at = {5, 7, 1}, .size = 12, .posture = 34}, {.at = {5, 8, 2}, .posture = 9}},
                   "rock 4 7\nfood 4 8 40\nfood 11 8 1"),
            (Ints{0, 1200345, -1, -41, 1200345, 1200345, 100090, 100090, -2, -1, -1}));
}

TEST_P(CritterSpecification, EveryEdgeOfTheWorldIsRock) {
  const std::vector<std::string> around{"nearby[0]", "nearby[1]", "nearby[2]", "nearby[3]", "nearby[4]", "nearby[5]"};
  EXPECT_EQ(values(around, {{.at = {0, 0, 0}}}), (Ints{0, 0, -1, -1, -1, -1}));
  EXPECT_EQ(values(around, {{.at = {11, 15, 0}}}), (Ints{-1, -1, -1, 0, 0, -1}));
  EXPECT_EQ(values({"ahead[4]", "ahead[5]"}, {{.at = {4, 7, 0}}}), (Ints{0, -1}));
}

TEST_P(CritterSpecification, ACritterSeesItsNewPostureAtOnce) {
  run({{always("POSTURE := 5 mem[8] := ahead[0] wait")}, {always("mem[8] := ahead[1] wait"), {5, 7, 0}}});
  EXPECT_EQ((Ints{mem(1, 8), mem(2, 8)}), (Ints{100050, 100050}));
}

TEST_P(CritterSpecification, TurningCostsItsSizeAndWaitingEarnsItUpToTheCap) {
  run({{always("right"), {1, 1, 5}, 300, 3},
       {always("left"), {2, 2, 0}},
       {always("wait"), {3, 3, 0}, 300, 3},
       {always("wait"), {4, 4, 0}, 999, 2}});
  EXPECT_EQ((Ints{place(1)[2], place(2)[2], energy(1), energy(2), energy(3), energy(4)}),
            (Ints{0, 5, 297, 299, 303, 1000}));
}

TEST_P(CritterSpecification, EatingPaysAndThenFillsToTheCap) {
  run({{always("eat"), {1, 3, 0}},
       {always("eat"), {3, 3, 0}},
       {always("eat"), {5, 8, 0}, 1},
       {always("eat"), {7, 8, 0}}},
      "food 1 4 50\nfood 3 4 900\nfood 5 9 70");
  EXPECT_EQ((Ints{energy(1), food(1, 4), energy(2), food(3, 4), energy(4)}), (Ints{349, 0, 500, 699, 299}));
  EXPECT_EQ((Ints{food(5, 9), food(5, 8)}), (Ints{70, 200})) << "energy cannot be borrowed";
}

TEST_P(CritterSpecification, ServingIsClampedAndSpentEvenIfItCannotLand) {
  run({{always("serve[40]"), {1, 3, 0}},
       {always("serve[-5]"), {3, 3, 0}},
       {always("serve[40]"), {5, 8, 0}},
       {always("serve[9999]"), {7, 8, 0}, 300, 2}},
      "food 1 4 5\nrock 5 9");
  EXPECT_EQ((Ints{energy(1), food(1, 4), energy(2), food(3, 4), energy(3), food(7, 9), food(7, 8)}),
            (Ints{259, 45, 299, 0, 259, 298, 400}));
}

TEST_P(CritterSpecification, DamageFollowsTheLogisticCurveRoundedToNearest) {
  // 100 x P(0) = 50; 200 x P(0.2 x (6 - 1)) = 146.2; 100 x P(0.2 x (1 - 4)) = 35.4; 100 x P(0.2) = 54.98.
  run({{.at = {1, 4, 0}},
       {.at = {3, 4, 0}},
       {.at = {5, 9, 0}, .size = 2, .defense = 2},
       {.at = {7, 9, 0}},
       {always("attack"), {1, 3, 0}},
       {always("attack"), {3, 3, 0}, 300, 2, 3},
       {always("attack"), {5, 8, 0}},
       {always("attack"), {7, 8, 0}, 300, 1, 2},
       {always("attack"), {9, 8, 0}}});
  EXPECT_EQ((Ints{energy(1), energy(2), energy(3), energy(4), energy(6), energy(9)}),
            (Ints{251, 155, 267, 246, 290, 295}));
}

TEST_P(CritterSpecification, AVictimThatDiesBecomesFoodAndLosesItsTurn) {
  run({{always("attack")}, {always("attack"), {5, 9, 3}, 40, 3}, {always("eat"), {5, 10, 3}}});
  EXPECT_EQ((Ints{energy(1), energy(3), food(5, 9)}), (Ints{295, 500, 399}));
  EXPECT_EQ(simulation_->updates(), 2);
  EXPECT_EQ(simulation_->statistics()[4].text(), "1");
}

TEST_P(CritterSpecification, TaggingSetsALegalTagOnTheCritterAhead) {
  run({{always("tag[42]")}, {always("mem[8] := TAG mem[9] := ahead[0] tag[100]"), {5, 9, 3}}});
  EXPECT_EQ((Ints{mem(2, 8), mem(2, 9), mem(1, 6), energy(1), energy(2)}), (Ints{42, 142000, 0, 299, 299}));
}

TEST_P(CritterSpecification, GrowingCostsSizeTimesComplexity) {
  // 2 x (2 x 2 + 5 x 25) = 258.
  run({{always("grow") + always("wait"), {5, 8, 0}, 300, 2, 2, 3}, {always("grow"), {1, 1, 0}, 52}});
  EXPECT_EQ((Ints{mem(1, 3), energy(1), food(1, 1)}), (Ints{3, 42, 200}));
}

TEST_P(CritterSpecification, ABudAppearsBehindFreshAndActsFromTheNextStep) {
  // 9 x (2 + 3 x 25) = 693.
  run({{always("mem[8] := 7 bud"), {5, 8, 1}, 1000, 2, 2, 1, 30}, {.at = {1, 1, 0}}});
  EXPECT_EQ(energy(1), 307);
  EXPECT_EQ(place(3), (Ints{4, 7, 1}));
  EXPECT_EQ(critter(3)["mem"], (Ints{20, 1, 2, 1, 250, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}));
  EXPECT_EQ(critter(3)["program"], critter(1)["program"]);
  EXPECT_EQ(dump_["critters"][2]["id"], 3);
}

TEST_P(CritterSpecification, ABlockedBudStillCosts) {
  run({{always("bud"), {5, 8, 0}, 500}, {always("bud"), {0, 0, 0}, 500}}, "food 5 7 1");
  EXPECT_EQ((Ints{energy(1), energy(2)}), (Ints{32, 32}));
  EXPECT_EQ(population(), 2);
}

TEST_P(CritterSpecification, ANewbornCanBeSeenAndKilledInTheStepOfItsBirth) {
  // 600 x P(0.2 x (6 - 2)) = 413.98 is more than it has, and 100 x P(0.2 x (1 - 2)) = 45.02 is not.
  run({{always("bud"), {5, 8, 0}, 1000, 2, 1, 2},
       {always("bud"), {2, 4, 0}, 1000, 2, 1, 2},
       {always("mem[8] := ahead[1] attack"), {5, 6, 0}, 300, 6},
       {always("attack"), {2, 2, 0}}});
  EXPECT_EQ((Ints{mem(3, 8), food(5, 7), energy(6)}), (Ints{100000, 200, 205}));
  EXPECT_EQ(simulation_->statistics()[3].text(), "2");
}

TEST_P(CritterSpecification, AFacingPairMatesAndTheChildIsBehindEither) {
  std::set<Ints> cradles;
  std::set<Ints> abilities;
  for (u64 seed = 1; seed <= 16; ++seed) {
    request_.seed = seed;
    run({{always("mate"), {5, 8, 0}, 500}, {always("mate"), {5, 9, 3}, 900, 2, 2, 3}});
    EXPECT_EQ((Ints{energy(1), energy(2), energy(3)}), (Ints{500 - 5 * 52, 900 - 5 * 127, 250}));
    cradles.insert(place(3));
    abilities.insert({mem(3, 1), mem(3, 2)});
  }
  EXPECT_EQ(cradles, (std::set<Ints>{{5, 7, 0}, {5, 10, 3}}));
  EXPECT_EQ(abilities, (std::set<Ints>{{1, 1}, {1, 2}, {3, 1}, {3, 2}}));
}

TEST_P(CritterSpecification, MatingFailsCheaplyUnlessBothFaceAndChooseItInOneStep) {
  run({{always("mate"), {5, 8, 0}},
       {always("mate"), {5, 9, 0}},
       {"ENERGY = 300 --> wait;" + always("mate"), {2, 4, 0}},
       {"ENERGY = 300 --> mate;", {2, 5, 3}}},
      "", 2);
  EXPECT_EQ((Ints{energy(1), energy(2), energy(3), energy(4)}), (Ints{298, 298, 300, 300}));
  EXPECT_EQ(population(), 4);
}

TEST_P(CritterSpecification, ThereIsNoChildIfAParentDiesOfTheCost) {
  run({{always("mate"), {5, 8, 0}, 260}, {always("mate"), {5, 9, 3}, 261}});
  EXPECT_EQ((Ints{food(5, 8), energy(2)}), (Ints{200, 1}));
  EXPECT_EQ(population(), 1);
}

TEST_P(CritterSpecification, ConstantsChangeTheWorld) {
  request_.settings = {{"ROCK_VALUE", "-7"}, {"MOVE_COST", "10"}, {"SOLAR_FLUX", "4"}, {"MAX_RULES_PER_TURN", "3"}};
  run({{always("mem[8] := nearby[3] forward"), {0, 0, 0}}, {always("mem[8] := mem[8] + 1")}}, "constant MOVE_COST 99");
  EXPECT_EQ((Ints{mem(1, 8), energy(1), mem(2, 8), energy(2)}), (Ints{-7, 290, 3, 304}));
}

TEST_P(CritterSpecification, SmellCountsActionsAndNamesTheFirstHex) {
  const auto smell = [&](const std::string& more, std::vector<Beast> others = {}) {
    others.emplace_back();
    return values({"smell"}, others, more)[0];
  };
  EXPECT_EQ(smell(""), 1'000'000);
  EXPECT_EQ(smell("food 5 9 1"), 1000);
  EXPECT_EQ(smell("food 5 7 1"), 1003);
  EXPECT_EQ(smell("food 6 8 1"), 2002) << "left, backward";
  EXPECT_EQ(smell("food 6 9 1\nfood 4 8 1\nfood 5 6 1"), 2001) << "the lowest of a tie";
  EXPECT_EQ(smell("food 5 11 1", {{.at = {5, 9, 0}}}), 3000) << "critters do not block";
  EXPECT_EQ(smell("food 5 10 1\nrock 5 9"), 6001) << "right, forward, left, forward, left, forward";
  request_.settings["MAX_SMELL_DISTANCE"] = "2";
  EXPECT_EQ(smell("food 5 11 1"), 1'000'000);
}

TEST_P(CritterSpecification, FoodFallsOnTheStatedShareOfHexes) {
  // The world has 120 hexes.
  request_.settings = {{"MANNA_COUNT", "1000"}};
  run({{}}, "rock 1 1\nfood 2 2 5");
  EXPECT_EQ((Ints{food(0, 0), food(11, 15), food(2, 2), food(5, 8), food(1, 1)}), (Ints{10, 10, 15, 0, 0}));
  request_.settings = {{"MANNA_COUNT", "5"}, {"MANNA_AMOUNT", "7"}};
  run({}, "", 50);
  EXPECT_EQ(simulation_->statistics()[2].text(), "210");
}

TEST_P(CritterSpecification, CompatibleTurnsTheExtensionsOff) {
  request_.settings = {{"MANNA_COUNT", "1000"}};
  request_.options.emplace("compatible", "");
  EXPECT_EQ(values({"smell"}, {{}}, "food 5 9 1"), Ints{0});
  EXPECT_EQ(dump_["food"].size(), 1);
}

TEST_P(CritterSpecification, InSpringFoodSharesAHexAndIsEatenAndServedUnderfoot) {
  dialect_ = "spring-2014";
  run({{always("forward"), {1, 3, 0}},
       {always("eat"), {3, 3, 0}},
       {always("serve[30]"), {5, 8, 0}},
       {always("bud"), {7, 8, 0}, 500},
       {always("left"), {9, 8, 0}, 1}},
      "food 4 1 20\nfood 3 3 60\nfood 4 3 9\nfood 7 7 5\nfood 8 9 11");
  EXPECT_EQ((Ints{place(1)[1], food(1, 4), energy(2), food(3, 3), food(3, 4), food(5, 8), energy(3)}),
            (Ints{4, 20, 359, 0, 9, 30, 269}));
  EXPECT_EQ((Ints{place(6)[1], food(7, 7), food(9, 8)}), (Ints{7, 5, 211}));
}

TEST_P(CritterSpecification, InSpringNegativeDistancesSeeTheGroundAndTheTagComesFirst) {
  dialect_ = "spring-2014";
  EXPECT_EQ(
      values({"ahead[0]", "ahead[1]", "ahead[0 - 1]", "ahead[0 - 2]", "ahead[0 - 3]", "ahead[0 - 2147483647 - 1]"},
             {{always("tag[42]"), {5, 9, 3}, 300, 3}, {.size = 2, .posture = 7}}, "food 8 5 10\nfood 9 5 20"),
      (Ints{4202070, 3003, -11, -21, 0, -1}));
}

}  // namespace
}  // namespace biota::tests
