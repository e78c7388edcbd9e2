// What Hipster programs mean, with values worked out by hand, on every back end.
#include "tests/support/hipster.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

class HipsterMeaning : public BackendTest {
 protected:
  static std::string after(u64 steps, const Hipster& program, const std::string& field) {
    const auto simulation = program.start(GetParam());
    simulation->advance(steps);
    return field_of(*simulation, field);
  }

  /// Evaluates each expression in an updater and in an initialiser. They may use `z` and `fz`, which are zeros that
  /// the compiler cannot see through.
  static void expect_values(const std::string& type, const std::vector<std::pair<std::string, std::string>>& cases) {
    Hipster program{.dimension = "2", .neighbourhood = "neighbourhood L = [-1];", .state = "int z; float fz;"};
    std::string early;
    for (std::size_t i = 0; i < cases.size(); ++i) {
      program.state += fmt::format("{0} u{1}; {0} v{1};", type, i);
      program.updater += fmt::format("u{} = {};", i, cases[i].first);
      early += fmt::format("v{} = {};", i, cases[i].first);
    }
    program.updater += "z = z * 3 + 1; fz = fz * 3.0 + 1.0;";
    program.initialiser = "for x = 0 to 1 cell [x] {" + early + "}";
    const auto simulation = program.start(GetParam());
    simulation->advance(1);
    for (std::size_t i = 0; i < cases.size(); ++i) {
      for (const char* prefix : {"u", "v"}) {
        EXPECT_EQ(field_of(*simulation, prefix + std::to_string(i)), fmt::format("[[{0},{0}]]", cases[i].second))
            << cases[i].first;
      }
    }
  }

  static Hipster line(int size, std::string state, std::string updater, std::string initialiser,
                      std::string functions = "") {
    return {.dimension = std::to_string(size),
            .neighbourhood = "neighbourhood L = [-1], R = [1];",
            .state = std::move(state),
            .functions = std::move(functions),
            .updater = std::move(updater),
            .initialiser = std::move(initialiser)};
  }
};
BIOTA_ON_EACH_BACKEND(HipsterMeaning);

TEST_P(HipsterMeaning, IntsWrapAndTruncate) {
  expect_values("int", {{"z + 2147483647 + 1", "-2147483648"},
                        {"(z + 65536) * 65536", "0"},
                        {"(z - 7) / 2", "-3"},
                        {"-7 % (z + 2)", "-1"},
                        {"7 % (z - 2)", "1"},
                        {"5 / z", "0"},
                        {"5 % z", "0"},
                        {"0x80000000 / (z - 1)", "-2147483648"},
                        {"0x80000000 % (z - 1)", "0"},
                        {"abs(z + 0x80000000)", "-2147483648"},
                        {"0xFFFFFFFF + 0o17 + 0b101 + z", "19"},
                        {"2 + 3 * 4 - 10 / 3 % 2 - -1", "14"},
                        {"10 - 4 - 3", "3"}});
}

TEST_P(HipsterMeaning, IntBuiltinsFollowThePrelude) {
  expect_values("int", {{"round(fz + 2.5)", "3"},
                        {"round(fz - 2.5)", "-2"},
                        {"floor(fz - 0.5)", "-1"},
                        {"ceil(fz - 0.5)", "0"},
                        {"ceil(fz + 1e30)", "2147483647"},
                        {"floor(fz - 1e30)", "-2147483648"},
                        {"round(fz / fz)", "0"},
                        {"shl(1, z + 33)", "2"},
                        {"shr(z - 1, 28)", "15"},
                        {"shr(8, z - 31)", "4"},
                        {"band(z + 12, 10)", "8"},
                        {"bor(z + 12, 10)", "14"},
                        {"bxor(z + 12, 10)", "6"},
                        {"bnot(z)", "-1"},
                        {"rgb(z + 300, -5, 16)", "16711696"},
                        {"min(z + 3, -4) + max(z, 9)", "5"}});
}

TEST_P(HipsterMeaning, FloatsAreDoubles) {
  expect_values("float", {{"fz + 0.1 + 0.2", "0.30000000000000004"},
                          {"7 / 2 + fz", "3.0"},
                          {"7 / (fz + 2)", "3.5"},
                          {"(fz - 7.5) % 2", "-1.5"},
                          {"1 / fz", "\"inf\""},
                          {"sqrt(fz - 1)", "\"nan\""},
                          {"-fz", "-0.0"},
                          {"21e-5 + fz", "0.00021"},
                          {"0.1E6 + fz", "100000.0"},
                          {"pow(fz + 2, 10)", "1024.0"},
                          {"min(z + 1, 0.5)", "0.5"},
                          {"atan(fz + 1) * 4", "3.141592653589793"},
                          {"exp(fz + 1)", "2.718281828459045"},
                          {"sin(fz + 1e22)", "-0.8522008497671888"},
                          {"(fz + 1e22) % 7", "4.0"},
                          {"fabs(fz - 2)", "2.0"},
                          {"(fz + 0.1) * 10.0 - 1.0", "0.0"}});
}

TEST_P(HipsterMeaning, BooleansCompareAndGroupFromTheLeft) {
  expect_values("boolean", {{"z == 0 || z == 0 && z == 1", "false"},
                            {"(z == 1) < (z == 0)", "true"},
                            {"(z == 0) <= (z == 1)", "false"},
                            {"z + 1 == 1.0", "true"},
                            {"fz / fz == fz / fz", "false"},
                            {"fz / fz != 1", "true"},
                            {"fz / fz >= 0", "false"},
                            {"L == me", "false"},
                            {"!(z > 0) == true", "true"}});
}

TEST_P(HipsterMeaning, AnUpdaterReadsTheCurrentGenerationAndKeepsWhatItDoesNotSet) {
  const Hipster program = line(1, "int a = 1; int b = 2; int c = 3;", "a = 10; me:b = a; a = a + 4;", "");
  EXPECT_EQ(after(1, program, "a"), "[[5]]");
  EXPECT_EQ(after(1, program, "b"), "[[1]]");
  EXPECT_EQ(after(1, program, "c"), "[[3]]");
}

TEST_P(HipsterMeaning, XRunsRightAndYRunsUpAndCyclicAxesWrap) {
  const Hipster program{.dimension = "3 cyclic, 2 cyclic",
                        .state = "int i;",
                        .updater = "i = NE:i;",
                        .initialiser = "cell [-3, 4] i = 1; cell [2, 0] E:i = i + 7; cell [1, -1] i = 2;"};
  EXPECT_EQ(after(0, program, "i"), "[[7,0,0],[0,2,0]]");
  EXPECT_EQ(after(1, program, "i"), "[[2,0,0],[0,0,7]]");
}

TEST_P(HipsterMeaning, TheRimHoldsDefaultsCanBeWrittenAndNeverUpdates) {
  EXPECT_EQ(after(2, line(4, "int i = 9;", "i = L:i;", "for x = 0 to 3 cell [x] i = x;"), "i"), "[[9,9,0,1]]");
  EXPECT_EQ(after(3, line(4, "int i;", "i = R:i + 1;", "cell [4] i = 50;"), "i"), "[[3,53,52,51]]");
}

TEST_P(HipsterMeaning, WritesPastTheRimAreDroppedWithOneWarning) {
  std::vector<std::string> warnings;
  const auto simulation =
      line(2, "int i = 4;", "", "for x = 3 to 9 cell [x] i = 1; int v; cell [5] v = i; cell [0] i = v + 1;")
          .start(GetParam(), {.warn = [&](const std::string& text) { warnings.push_back(text); }});
  EXPECT_EQ(field_of(*simulation, "i"), "[[5,4]]");
  ASSERT_EQ(warnings.size(), 1);
  EXPECT_TRUE(contains(warnings[0], "test.hip:8:45: warning: this wrote to a cell outside the grid"));
}

TEST_P(HipsterMeaning, OthersGoInDeclarationOrderAndAllEndsWithMe) {
  const Hipster program =
      line(3, "int i; int o;",
           "int v; iterate n over all v = 10 * v + n:i; i = v; v = 0; iterate n over others v = 10 * v + n:i; o = v;",
           "for x = 0 to 2 cell [x] i = x + 1;");
  EXPECT_EQ(after(1, program, "i"), "[[21,132,203]]");
  EXPECT_EQ(after(1, program, "o"), "[[2,13,20]]");
}

TEST_P(HipsterMeaning, ForIncludesItsEndAndEvaluatesItsBoundsOnce) {
  const Hipster program = line(5, "int i;", "",
                               "for x = 1 to 3 cell [0] i = 10 * i + x; for x = 7 to 2 step -2 cell [1] i = 10 * i + x;"
                               "for x = 1 to 3 step 0 cell [2] i = 1; for x = 3 to 1 cell [2] i = 2;"
                               "int end = 2; for x = 1 to end { end = 9; cell [3] i = i + 1; }"
                               "for x = 2147483646 to 2147483647 cell [4] i = i + 1;");
  EXPECT_EQ(after(0, program, "i"), "[[123,753,0,2,2]]");
}

TEST_P(HipsterMeaning, CaseRunsTheFirstMatchOnly) {
  const Hipster program =
      line(6, "int i; neighbour n;",
           "case i of { 0, 2..3: i = 10; 3..4: n = R; otherwise: i = -1; } case (n) of { L, R: i = 99; }",
           "for x = 0 to 5 cell [x] i = x; cell [5] n = L;");
  EXPECT_EQ(after(1, program, "i"), "[[10,-1,10,10,4,99]]");
  EXPECT_EQ(after(1, program, "n"), R"([["me","me","me","me","R","L"]])");
}

TEST_P(HipsterMeaning, ANeighbourIsAValueLikeAnyOther) {
  const Hipster program = line(3, "int i; neighbour n = R;", "neighbour back = opposite(n); i = 10 * n:i + back:i;",
                               "for x = 0 to 2 cell [x] i = x + 1; cell [2] n = L;",
                               "function opposite(neighbour p) : neighbour { if p == L then return(R); return(L); }");
  EXPECT_EQ(after(1, program, "i"), "[[20,31,20]]");
}

TEST_P(HipsterMeaning, ReturnAndShortCircuitsSkipEffects) {
  const Hipster program =
      line(3, "int i; int o;",
           "if i == 0 || mark(5) then ; if i == 1 then return; iterate n over all { if n == R then return(); i = 7; } "
           "i = 8;",
           "for x = 0 to 2 cell [x] i = x;",
           "function mark(int v) : boolean { o = v; if i == 1 then return(true); o = v + 1; return(false); }");
  EXPECT_EQ(after(1, program, "i"), "[[7,1,7]]");
  EXPECT_EQ(after(1, program, "o"), "[[0,5,6]]");
}

TEST_P(HipsterMeaning, InnerNamesHideOuterOnesAndAProgramsOwnBeatThePrelude) {
  const Hipster program =
      line(1, "int i;",
           "int v = 10; { int v = 20 + v; v = v + min(1); i = v; } iterate cell over [L] { int me = 1; } case(1);", "",
           "function min(int of) : int { of = of + 1; return(of); } function case(int otherwise) { }");
  EXPECT_EQ(after(1, program, "i"), "[[32]]");
}

TEST_P(HipsterMeaning, ConstantsMayCallFunctionsAndVariablesStartAfreshInEachPass) {
  Hipster program = line(1, "int i;", "", "for x = 1 to 3 { int v; v = v + k; cell [0] i = i + v; }");
  program.constants = "function square(float p) : int { return(round(p * p)); } int k = square(3);";
  EXPECT_EQ(after(0, program, "i"), "[[27]]");
}

TEST_P(HipsterMeaning, AGliderCrossesATorusAndComesHome) {
  const Hipster life{.dimension = "9 cyclic, 9 cyclic",
                     .state = "boolean b;",
                     .updater = "int c; iterate n over others if n:b then c = c + 1; b = c == 3 || (b && c == 2);",
                     .initialiser = "cell [4, 4] iterate n over [N, E, SW, S, SE] n:b = true;"};
  const auto simulation = life.start(GetParam());
  const u64 home = simulation->hash();
  simulation->advance(35);
  EXPECT_NE(simulation->hash(), home);
  simulation->advance(1);
  EXPECT_EQ(simulation->hash(), home);
  EXPECT_EQ(simulation->statistics()[0].text(), "5");
}

TEST_P(HipsterMeaning, TheSeedDecidesEveryRandomNumber) {
  const Hipster program = line(4000, "int i; float f; float g;", "f = noise(); g = f - noise();",
                               "for x = 0 to 3999 cell [x] i = rnd(4) + rnd(0) + rnd(-3);");
  const auto run = [&](u64 seed) {
    const auto simulation = program.start(GetParam(), {.seed = seed});
    simulation->advance(2);
    EXPECT_NEAR(static_cast<double>(std::get<i64>(simulation->statistics()[0].value)), 6000, 300);
    EXPECT_NEAR(std::get<f64>(simulation->statistics()[1].value), 2000, 80);
    return simulation->hash();
  };
  EXPECT_EQ(run(1), run(1));
  EXPECT_NE(run(1), run(1 + (u64{1} << 32)));
}

TEST_P(HipsterMeaning, ARunawayInitialiserStopsAtItsBudget) {
  const Hipster program = line(1, "int i;", "", "for x = 1 to 1000\nfor y = 1 to 1000 cell [0] i = y;");
  EXPECT_TRUE(contains(error_of([&] {
                         program.start(GetParam(), {.options = {{"loop-budget", "1000999"}}});
                       }),
                       "test.hip:9:1: error: the initialiser's loops have used their budget"));
  EXPECT_EQ(field_of(*program.start(GetParam(), {.options = {{"loop-budget", "1001000"}}}), "i"), "[[1000]]");
}

TEST_P(HipsterMeaning, APictureHasTheMappersColoursWithYUpward) {
  const Hipster program{.dimension = "2, 2",
                        .state = "int i;",
                        .mapper = "return(i);",
                        .initialiser = "cell [0, 1] i = 0xFF0000; cell [1, 0] i = 0x7F000080;"};
  const auto simulation = program.start(GetParam());
  EXPECT_EQ(simulation->render({0, 2, 1, 2, 2}).pixels,
            (std::vector<u32>{0xFFFF0000, 0xFF000000, 0xFF000000, 0xFF000080}));
  EXPECT_EQ(simulation->render({0, 2, 2, 2, 1}).pixels,
            (std::vector<u32>{0xFF3F0020, kernels::opaque | kernels::background_colour}));
}

TEST_P(HipsterMeaning, TheLifeWorkloadHasItsCheckValue) {
  const auto simulation = host::languages::ModelFile(source_folder / "tests/bench/workloads/life.hip")
                              .open({{{"size", "512"}}}, GetParam().open());
  simulation->advance(100);
  EXPECT_EQ(simulation->statistics()[0].text(), "24846");
}

}  // namespace
}  // namespace biota::tests
