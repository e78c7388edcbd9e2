// Random rules and swaps: what they mean, and that they give what theory says. Bounds are about five standard errors.
#include <cmath>
#include <numbers>

#include "kernels/automata/cell_random.hpp"
#include "tests/support/hipster.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

constexpr std::string_view both_sides = "neighbourhood L = [-1], R = [1];";

double statistic_of(host::model::Simulation& simulation, const std::string& name) {
  return number_named(simulation.statistics(), name);
}

kernels::RandomKey first_key(u64 seed) { return derive_key(stream_key(seed, kernels::Stream::updater), 0); }

/// The same program with a float field that keeps it off bit planes, and without.
std::vector<Hipster> on_planes_and_arrays(const Hipster& program) {
  Hipster wide = program;
  wide.state += " float ballast;";
  wide.updater = "ballast = ballast + 0.1; " + wide.updater;
  return {program, wide};
}

/// Means over 300 looks, after the grid has settled.
std::pair<double, double> magnetisation_and_energy(double temperature) {
  const auto ising = cpu_backend().run(
      source_folder / "examples/hipster/ising.hip",
      {{{"width", "512"}, {"height", "256"}, {"temperature", fmt::format("{}", temperature)}}, 1, {{"init", "cold"}}});
  EXPECT_TRUE(contains(ising->description(), "1 bit plane"));
  ising->advance(1000);
  std::pair<double, double> means;
  for (int look = 0; look < 300; ++look) {
    ising->advance(20);
    means.first += statistic_of(*ising, "magnetisation") / 300;
    means.second += statistic_of(*ising, "energy") / 300;
  }
  return means;
}

TEST(Theory, TheIsingModelHasOnsagersMagnetisationAndEnergy) {
  for (const double temperature : {1.6, 2.0, 2.15, 2.6, 3.5}) {
    const double twice = 2 / temperature;
    const double modulus = 2 * std::sinh(twice) / std::pow(std::cosh(twice), 2);
    const double energy =
        -(1 + 2 / std::numbers::pi * (2 * std::pow(std::tanh(twice), 2) - 1) * std::comp_ellint_1(modulus)) /
        std::tanh(twice);
    const double magnetisation = std::pow(std::max(1 - std::pow(std::sinh(twice), -4), 0.0), 0.125);
    const auto [found_magnetisation, found_energy] = magnetisation_and_energy(temperature);
    EXPECT_NEAR(found_magnetisation, magnetisation, magnetisation > 0 ? 0.003 : 0.01) << temperature;
    EXPECT_NEAR(found_energy, energy, 0.003) << temperature;
  }
}

/// Jensen's figures for directed site percolation: the threshold is 0.705485, where the density falls as t^-0.159464.
TEST(Theory, DirectedPercolationHasItsThresholdAndItsExponent) {
  const auto decay = [](double p) {
    const auto line = Hipster{.constants = fmt::format("float p = {};", p),
                              .dimension = "400000 cyclic",
                              .neighbourhood = std::string(both_sides),
                              .state = "boolean wet = true;",
                              .updater = "wet = (wet || R:wet) && chance(p);"}
                          .start(cpu_backend());
    line->advance(250);
    const double early = statistic_of(*line, "wet");
    line->advance(3750);
    return std::log(early / statistic_of(*line, "wet")) / std::log(16.0);
  };
  EXPECT_NEAR(decay(0.705485), 0.159464, 0.015);
  EXPECT_GT(decay(0.705485 - 0.003), 0.22);
  EXPECT_LT(decay(0.705485 + 0.003), 0.11);
}

TEST(Theory, ChanceIsIndependentAcrossCellsGenerationsAndCalls) {
  const Hipster program{
      .dimension = "2048 cyclic, 512 cyclic",
      .neighbourhood = "neighbourhood next = [1, 0], same_group = [2, 0], next_group = [64, 0], above = [0, 1];",
      .state = "boolean a; boolean before; boolean b; boolean c; boolean by_noise; int of_four;",
      .functions = R"(function toss() : boolean { return(chance(0.3)); }
        measure alone = mean(a);
        measure next = mean(a && next:a);              measure same_group = mean(a && same_group:a);
        measure next_group = mean(a && next_group:a);  measure above = mean(a && above:a);
        measure before = mean(a && before);            measure call = mean(a && b);
        measure function_call = mean(b && c);          measure by_noise = mean(a && by_noise);
        measure all_four = mean(of_four == 4);         measure two_of_four = mean(of_four == 2);)",
      .updater = R"(before = a; a = chance(0.3); b = toss(); c = toss(); by_noise = noise() < 0.3;
        int k = 0; iterate n over others if toss() then k = k + 1; of_four = k;)"};
  for (const Hipster& form : on_planes_and_arrays(program)) {
    const auto simulation = form.start(cpu_backend());
    simulation->advance(2);
    const std::map<std::string, double> unusual{{"alone", 0.3}, {"all_four", 0.0081}, {"two_of_four", 6 * 0.09 * 0.49}};
    for (const host::model::Statistic& found : simulation->statistics()) {
      const double p = unusual.contains(found.name) ? unusual.at(found.name) : 0.09;
      EXPECT_NEAR(found.number(), p, 6 * std::sqrt(p * (1 - p) / (2048 * 512)))
          << found.name << " on " << simulation->description();
    }
  }
}

TEST(Theory, ARareChanceComesAtItsRate) {
  const auto simulation =
      Hipster{.dimension = "4096, 1024", .state = "boolean hit;", .updater = "if chance(1e-6) then hit = true;"}.start(
          cpu_backend());
  simulation->advance(500);
  const double expected = 4096 * 1024 * 500 * 1e-6;
  EXPECT_NEAR(statistic_of(*simulation, "hit"), expected, 5 * std::sqrt(expected));
}

TEST(Theory, GaussHasTheMomentsOfANormalDistribution) {
  const auto simulation =
      Hipster{.dimension = "1000, 1000",
              .state = "float g;",
              .functions = "measure first = mean(g); measure second = mean(g * g); measure tail = mean(g > 2.0);",
              .updater = "g = gauss();"}
          .start(cpu_backend());
  simulation->advance(1);
  EXPECT_NEAR(statistic_of(*simulation, "first"), 0, 0.005);
  EXPECT_NEAR(statistic_of(*simulation, "second"), 1, 0.007);
  EXPECT_NEAR(statistic_of(*simulation, "tail"), std::erfc(std::numbers::sqrt2) / 2, 0.0008);
}

/// Every cell of a ring asks for a random side. A request meets that of the cell it asks, and one from either side
/// with a chance of a half each. So it is granted with a chance of 1/4 x 1/2 + 1/2 x 1/3 + 1/4 x 1/4 = 17/48. A cell
/// moves if it asks or is asked, so twice the diffusion constant is 17/24.
TEST(Theory, SwapsDiffuseAtTheRateThatThePrioritiesGiveAndFavourNoSide) {
  const Hipster program{.dimension = "262144 cyclic",
                        .neighbourhood = std::string(both_sides),
                        .state = "int origin;",
                        .functions = R"(function moved() : int { return((xpos() + 384 - origin) % 256 - 128); }
                          measure square = mean(moved() * moved()); measure rightward = count(moved() > 0);
                          measure leftward = count(moved() < 0);)",
                        .updater = "swap(chance(0.5) ? L : R);",
                        .initialiser = "for x = 0 to 262143 cell [x] origin = x % 256;"};
  for (const Hipster& form : on_planes_and_arrays(program)) {
    const auto ring = form.start(cpu_backend());
    ring->advance(200);
    EXPECT_NEAR(statistic_of(*ring, "square") / 200, 17.0 / 24, 0.012) << ring->description();
    EXPECT_NEAR(statistic_of(*ring, "rightward") / statistic_of(*ring, "leftward"), 1, 0.01);
  }
}

class Swaps : public BackendTest {
 protected:
  /// Each cell of a line starts with its own number, and asks as `updater` says.
  static void expect_after_a_step(const std::string& dimension, const std::string& updater,
                                  const std::string& expected) {
    const Hipster program{.dimension = dimension,
                          .neighbourhood = std::string(both_sides),
                          .state = "int id = 9;",
                          .updater = updater,
                          .initialiser = fmt::format("for x = 0 to {} cell [x] id = x;", std::stoi(dimension) - 1)};
    for (const Hipster& form : on_planes_and_arrays(program)) {
      const auto line = form.start(GetParam());
      line->advance(1);
      EXPECT_EQ(field_of(*line, "id"), "[[" + expected + "]]") << updater << " on " << line->description();
    }
  }

  /// Of the cells 0 to 2 of a line, the one whose request is the highest.
  static bool first_outranks(int x, int other) {
    return swap_priority(first_key(1), x, 0) > swap_priority(first_key(1), other, 0);
  }
};
BIOTA_ON_EACH_BACKEND(Swaps);

TEST_P(Swaps, ExchangeTheNewStatesAndTheLastCallCounts) {
  expect_after_a_step("6", "id = id + 10; if id == 0 then { swap(L); swap(R); } if id == 3 then { swap(R); swap(me); }",
                      "11,10,12,13,14,15");
}

TEST_P(Swaps, TowardsTheRimAskNothingAndSoBlockNobody) {
  expect_after_a_step("4", "if id < 2 then swap(L); else swap(R);", "1,0,3,2");
}

TEST_P(Swaps, GoToTheHigherPriority) {
  expect_after_a_step("3", "if id != 1 then swap(id == 0 ? R : L);", first_outranks(0, 2) ? "1,0,2" : "0,2,1");
}

TEST_P(Swaps, WorkWhereTwoNeighboursAreOneCellOrTheCellItself) {
  expect_after_a_step("2 cyclic", "swap(id == 0 ? L : R);", "1,0");
  expect_after_a_step("1 cyclic", "swap(R);", "0");
}

TEST_P(Swaps, WithEqualPrioritiesAreBothRefused) {
  // Found by search.
  constexpr u64 seed = 50241443;
  constexpr int x = 206;
  ASSERT_EQ(swap_priority(first_key(seed), x, 0), swap_priority(first_key(seed), x + 2, 0));
  const Hipster program{.dimension = "256",
                        .neighbourhood = std::string(both_sides),
                        .state = "boolean hole;",
                        .functions = "measure where = sum(hole ? xpos() : 0);",
                        .updater = "if R:hole then swap(R); if L:hole then swap(L);",
                        .initialiser = fmt::format("cell [{}] hole = true;", x + 1)};
  for (const Hipster& form : on_planes_and_arrays(program)) {
    const auto line = form.start(GetParam(), {.seed = seed});
    line->advance(1);
    EXPECT_EQ(statistic_of(*line, "where"), x + 1);
    line->advance(1);
    EXPECT_NE(statistic_of(*line, "where"), x + 1);
  }
}

TEST_P(Swaps, MakeAndLoseNothing) {
  const Hipster program{
      .dimension = "37 cyclic, 9",
      .state = "int id;",
      .functions =
          "measure ids = sum(id); measure squares = sum(id * id); measure at_home = count(id == xpos() + 37 * ypos());",
      .updater = "iterate n over others if chance(0.2) then swap(n);",
      .initialiser = "for y = 0 to 8 for x = 0 to 36 cell [x, y] id = x + 37 * y;"};
  for (const Hipster& form : on_planes_and_arrays(program)) {
    const auto grid = form.start(GetParam());
    grid->advance(30);
    EXPECT_EQ(statistic_of(*grid, "ids"), 332 * 333 / 2);
    EXPECT_EQ(statistic_of(*grid, "squares"), 332 * 333 * 665 / 6);
    EXPECT_LT(statistic_of(*grid, "at_home"), 30);
  }
}

class CellDraws : public BackendTest {};
BIOTA_ON_EACH_BACKEND(CellDraws);

TEST_P(CellDraws, OfChanceAreCertainFromOneUpAndImpossibleFromZeroDownOrForNan) {
  const Hipster program{
      .dimension = "200",
      .neighbourhood = std::string(both_sides),
      .state = "boolean on = true; boolean one; boolean more; boolean zero; boolean less; boolean nan;",
      .updater =
          "float p = on ? 1.0 : 0.5; on = !L:on; one = chance(p); more = chance(p * 1e300); zero = chance(p - 1.0); "
          "less = chance(-p); nan = chance(sqrt(-p));"};
  for (const Hipster& form : on_planes_and_arrays(program)) {
    const auto line = form.start(GetParam());
    line->advance(1);
    for (const char* name : {"one", "more"}) EXPECT_EQ(statistic_of(*line, name), 200) << name;
    for (const char* name : {"zero", "less", "nan"}) EXPECT_EQ(statistic_of(*line, name), 0) << name;
  }
}

/// A threshold that is the cell's own number takes every bit to decide.
TEST_P(CellDraws, AreComparedToTheirLastBit) {
  constexpr int x = 77;
  const kernels::RandomKey key = first_key(1);
  const auto number_at = [&](int site) {
    u64 number = 0;
    for (u32 draw = 0; draw < 16; ++draw) {
      const kernels::RandomBits words = draw_bits(chance_key(key, site), x / 64 * 2 + x % 2 + (draw << 26), 0);
      number = number << 2 | (words.first >> x / 2 % 32 & 1) << 1 | (words.second >> x / 2 % 32 & 1);
    }
    return static_cast<double>(number);
  };
  const double luck = noise(key, x, 0, 0);
  const Hipster program{
      .dimension = "200",
      .neighbourhood = std::string(both_sides),
      .state = "boolean a; boolean b; boolean c; boolean d; boolean e;",
      .functions =
          "measure bits = sum(xpos() != 77 ? 0 : (a ? 1 : 0) + (b ? 10 : 0) + (c ? 100 : 0) + (d ? 1000 : 0) + (e ? "
          "10000 : 0));",
      .updater =
          fmt::format("a = chance({0}); b = chance({1}); float r = noise(); c = r < {2}; d = r <= {2}; e = r < {3};",
                      number_at(0) * 0x1p-32, (number_at(1) + 1) * 0x1p-32, luck, std::nextafter(luck, 1.0))};
  for (const Hipster& form : on_planes_and_arrays(program)) {
    const auto line = form.start(GetParam());
    line->advance(1);
    EXPECT_EQ(statistic_of(*line, "bits"), 11010) << line->description();
  }
}

}  // namespace
}  // namespace biota::tests
