// What the compiler makes of a rule: ranges, layout and gate counts. Whether the result is right is tested by
// running it, in tests/host/automata.
#include "dsl/cell/plan.hpp"

#include <random>

#include "dsl/cell/emit.hpp"
#include "dsl/cell/gate_search.hpp"
#include "dsl/cell/infer_ranges.hpp"
#include "dsl/hipster/checker.hpp"
#include "dsl/hipster/lower.hpp"
#include "tests/support/hipster.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using namespace dsl::cell;

std::pair<Automaton, std::vector<Range>> lowered(const Hipster& text) {
  const dsl::hipster::Program program = dsl::hipster::load_program(text.source());
  return {lower(program), first_ranges(text.source(), program)};
}

Plan plan_of(const Hipster& text) {
  const auto [automaton, initial] = lowered(text);
  return make_plan(automaton, initial, {Target::Kind::cpu, 512});
}

int gates_of(const Hipster& text) {
  const Plan plan = plan_of(text);
  return plan.is_on_planes() ? plan.strategy->circuit()->gate_count() : INT32_MAX;
}

std::pair<i64, i64> bounds(const std::string& updater, const std::string& initialiser = "") {
  const auto [automaton, initial] = lowered({.state = "int s;", .updater = updater, .initialiser = initialiser});
  const Range range = infer_field_ranges(automaton.updater, initial)[0];
  return {range.low(), range.high()};
}

TEST(RangeInference, FollowsTheCasesOfACounter) {
  using Bounds = std::pair<i64, i64>;
  EXPECT_EQ(bounds("if s == 99 then s = 0; else s = s + 1;"), Bounds(0, 99));
  EXPECT_EQ(bounds("s = (s + N:s + 1) % 5;"), Bounds(0, 4));
  EXPECT_EQ(bounds("if N:s == 0 then s = 24; else if s > 0 then s = s - 1;"), Bounds(0, 24));
  EXPECT_EQ(bounds("int t = 2 * N:s + 300; if t > 1000 then t = 1000; s = t;"), Bounds(0, 1000));
  EXPECT_EQ(bounds("s = s + 1;"), Bounds(INT32_MIN, INT32_MAX));
  EXPECT_EQ(bounds("s = N:s;", "cell [0, 3] s = -7;"), Bounds(-7, 0)) << "the rim counts";
}

TEST(Layout, FewValuesTakeFewPlanesWhateverTheyAre) {
  EXPECT_EQ(
      plan_of({.state = "int s = -1000;", .updater = "if N:s < 0 then s = 255; else s = -1000;"}).layout.cell_bits, 1);
  EXPECT_EQ(plan_of({.state = "float s;", .updater = "s = 1.0 - E:s;"}).layout.cell_bits, 1);
}

TEST(Layout, ArraysUseTheNarrowestTypes) {
  const Plan plan = plan_of(
      {.state = "boolean b; int s; float f;", .updater = "b = noise() < f; s = (s + 999) % 5000; f = f + 1.0;"});
  EXPECT_FALSE(plan.is_on_planes());
  EXPECT_EQ(plan.layout.cell_bits, 8 + 16 + 64);
}

TEST(Layout, RandomRulesWithFewProbabilitiesAreOnPlanes) {
  const std::string count = "int k = 0; iterate n over others if n:s == 1 then k = k + 1; ";
  for (const char* updater :
       {"if chance(1.0 - pow(0.9, k)) then s = 1;", "if noise() < exp(-0.3 * k) then s = 1 - s;",
        "s = floor(noise() * 4.0);", "s = floor(k * noise());",
        "if k > 2 && noise() > 0.5 || noise() < 0.1 then s = 1;",
        "if (xpos() + 2 * ypos() + generation()) % 5 == 0 then s = k % 2;", "if sin(xpos()) > 0.5 then s = 1;",
        "s = k % 2; iterate n over others if n:s == 0 && chance(0.1) then swap(n);"}) {
    const Plan plan = plan_of(
        {.dimension = "50000, 3", .state = "int s;", .updater = count + updater, .initialiser = "cell [0, 0] s = 1;"});
    EXPECT_TRUE(plan.is_on_planes()) << updater;
    EXPECT_LE(plan.layout.fields[0].bits, 3) << updater;
  }
}

TEST(Emission, AnotherProbabilityGivesTheSameKernels) {
  const auto kernels_with = [](const char* beta) {
    const Hipster text{
        .state = "boolean b;",
        .updater =
            fmt::format("int k = (N:b ? 1 : 0) + (S:b ? 1 : 0); b = chance(exp(-{0} * k)) != (noise() < {0});", beta)};
    return emit_kernels(lowered(text).first, plan_of(text));
  };
  EXPECT_EQ(kernels_with("0.3"), kernels_with("0.71"));
}

TEST(Emission, ArraysTakeACostlyThresholdFromATableAndCompareNoiseAsIntegers) {
  const Hipster text{.state = "boolean b; float f;",
                     .updater = "f = f + 0.1; b = chance(exp(-0.3 * (N:b ? 1 : 4))) && noise() < 0.3;"};
  const std::string kernels = emit_kernels(lowered(text).first, plan_of(text));
  EXPECT_FALSE(contains(kernels, "exp("));
  EXPECT_TRUE(contains(kernels, "noise_below("));
}

TEST(BitSlicing, LifeTakesNineGatesHoweverItIsWritten) {
  const char* ways[] = {
      "int c = 0; iterate n over others if n:b then c = c + 1; b = c == 3 || (b && c == 2);",
      "int c = 0; iterate n over all if n:b then c = c + 1; if c != 4 then b = c == 3;",
      "int d = 8; iterate n over others if !n:b then d = d - 1; b = band(shr(8, d), 1) == 1 || (b && d == 2);",
      "float c; iterate n over others if n:b then c = c + 0.1; b = c < 0.35 && (c > 0.25 || (b && c > 0.15));",
      "int c; iterate n over others { if n:b then c = c + 1; if c > 3 then { b = false; return; } } b = c == 3 || (b "
      "&& c == 2);",
      "boolean p; boolean q; boolean r; boolean s; iterate n over others if n:b then { s = r; r = q; q = p; p = true; "
      "} b = !s && (r || (b && q));",
  };
  for (const char* updater : ways) EXPECT_EQ(gates_of({.state = "boolean b;", .updater = updater}), 9) << updater;
}

/// The yardstick's is of 23.
TEST(BitSlicing, WithoutThreeInputGatesLifeTakesFewerThanByHand) {
  const auto [automaton, initial] =
      lowered({.state = "boolean b;",
               .updater = "int c = 0; iterate n over others if n:b then c = c + 1; b = c == 3 || (b && c == 2);"});
  const int gates = make_plan(automaton, initial, {Target::Kind::cpu, 256}).strategy->circuit()->gate_count();
  EXPECT_TRUE(gates > 9 && gates < 23) << gates;
}

TEST(BitSlicing, AnyTwoStateCountingRuleTakesAtMostThirteenGates) {
  std::mt19937 random(1);
  for (int i = 0; i < 60; ++i) {
    const u32 rule = random() % (1 << 18);
    const std::string updater = fmt::format(
        "int c = 0; iterate n over others if n:b then c = c + 1; if b then c = c + 9; b = band(shr({}, c), 1) == 1;",
        rule);
    EXPECT_LE(gates_of({.state = "boolean b;", .updater = updater}), 13) << rule;
  }
}

TEST(GateSearch, BuildsRandomPartialFunctionsCorrectlyWithOrWithoutEffort) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const int inputs = 1 + trial % 6;
    const u64 half = random();
    const u64 cares = (half | random()) >> (64 - (1 << inputs));
    const u64 values = random();
    i64 effort = trial % 4 == 0 ? 300'000 : 0;
    const Network network = search_gates(inputs, {{values & cares, ~values & cares}}, effort);
    for (int row = 0; row < 1 << inputs; ++row) {
      std::vector<int> wires{0};
      for (int input = 0; input < inputs; ++input) wires.push_back(row >> input & 1);
      for (const Network::Gate& gate : network.gates) {
        wires.push_back(gate.table >> (4 * wires[gate.a + 1] + 2 * wires[gate.b + 1] + wires[gate.c + 1]) & 1);
      }
      const u64 result = wires[network.outputs[0].wire + 1] ^ (network.outputs[0].inverted ? 1 : 0);
      ASSERT_EQ((result ^ values >> row) & cares >> row & 1, 0) << "trial " << trial;
    }
  }
}

}  // namespace
}  // namespace biota::tests
