// Measures and coordinates, with values worked out by hand, on every back end.
#include "base/text.hpp"
#include "tests/support/hipster.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

class Measures : public BackendTest {
 protected:
  /// "name value, name value".
  static std::string after(u64 steps, const Hipster& program) {
    const auto simulation = program.start(GetParam());
    simulation->advance(steps);
    std::vector<std::string> all;
    for (const host::model::Statistic& each : simulation->statistics()) all.push_back(each.name + ' ' + each.text());
    return list_words(all);
  }
};
BIOTA_ON_EACH_BACKEND(Measures);

TEST_P(Measures, ReplaceTheSumsOfTheFieldsAndLeaveOutTheRim) {
  // The rows are -2 -1 0 1, then 1 2 3 4, and then 4 5 6 7.
  Hipster program{.dimension = "4, 3",
                  .state = "int i = 99;",
                  .functions = R"(measure i = count(i > 3); measure total = sum(i); measure average = mean(i);
                    measure least = min(i); measure most = max(-i); measure halves = sum(i / 2.0);
                    measure thirds = max(i / 3.0); measure walled = count(E:i == 99); measure share = mean(i < 1);)",
                  .initialiser = "for y = 0 to 2 for x = 0 to 3 cell [x, y] i = x + 3 * y - 2;"};
  const std::string expected =
      "i 5, total 30, average 2.5, least -2, most 2, halves 15, thirds 2.3333333333333335, walled 3, share 0.25";
  EXPECT_EQ(after(0, program), expected);
  program.state += " float f;";
  program.updater = "f = f + 0.1;";
  EXPECT_EQ(after(1, program), expected);
}

TEST_P(Measures, SumIntsPast32Bits) {
  EXPECT_EQ(after(0, {.functions = "measure high = sum(b ? 0 : 2147483647); measure low = sum(b ? 0 : 0x80000000);"}),
            "high 25769803764, low -25769803776");
}

TEST_P(Measures, HaveOneAnswerForNanAndSignedZeros) {
  const Hipster program{.functions = R"(function zero() : float { return(xpos() == 2 ? -0.0 : 0.0); }
    measure a = min(zero()); measure b = max(zero()); measure c = min(sqrt(2.5 - xpos())); measure d = max(sqrt(2.5 - xpos()));
    measure e = max(-1.0 / f); measure f = mean(sqrt(2.5 - xpos()));)"};
  EXPECT_EQ(after(0, program), "a -0, b 0, c nan, d nan, e -inf, f nan");
}

TEST_P(Measures, SeeTheGenerationThatTheyAreReportedForAndAnUpdaterTheOneThatItReads) {
  const Hipster program{
      .functions =
          "measure now = max(generation()); measure read = max(i); measure corner = sum(b ? 10 * xpos() + ypos() : 0);",
      .updater = "i = generation(); b = xpos() == 3 && ypos() == 2;"};
  EXPECT_EQ(after(5, program), "now 5, read 4, corner 32");
}

TEST_P(Measures, MayLookFurtherThanTheRuleWithoutTakingItOffPlanes) {
  // The one live cell moves north-east, and is measured across both seams.
  const Hipster program{
      .dimension = "150 cyclic, 60 cyclic",
      .neighbourhood = "neighbourhood SW = [-1, -1], far = [-140, 45];",
      .state = "boolean b;",
      .functions = "measure x = sum(far:b ? xpos() : 0); measure y = max(far:b ? sqrt(ypos() * ypos()) : 0.0);",
      .updater = "b = SW:b;",
      .initialiser = "cell [5, 5] b = true;"};
  EXPECT_EQ(after(9, program), "x 4, y 29");
  if (GetParam().options.name != "reference") {
    EXPECT_TRUE(contains(program.start(GetParam())->description(), "1 bit plane"));
  }
}

TEST_P(Measures, AreNewNamesThatAProgramMayUseForItself) {
  const Hipster program{
      .constants = "int pi = 3; int measure = 4; function swap(int count) : int { return(count + 1); }",
      .state = "int chance; int generation;",
      .updater = "chance = pi; generation = swap(measure);"};
  EXPECT_EQ(after(1, program), "chance 36, generation 60");
}

TEST_P(Measures, TellAConditionalsColonFromAFieldReadByTheSpaceBeforeIt) {
  const Hipster program{.state = "int i = 5;",
                        .functions = R"(int k = 7; measure a = max(true ? N:i : k); measure b = max(i < 0 ? k : N : i);
                          measure c = max(i > 0 ? 1:2); measure d = max(i < 0 ? 1 : i > 9 ? 2 : 3.5);
                          measure e = max(i > 0 ? i < 0 ? 1 : k : 3); measure f = max(false || true ? k : 0);)"};
  EXPECT_EQ(after(0, program), "a 5, b 5, c 1, d 3.5, e 7, f 7");
}

}  // namespace
}  // namespace biota::tests
