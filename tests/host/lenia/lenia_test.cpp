// Lenia's catalogues: the rule against a plain one written here, choosing and stamping creatures, and bad files.
#include <cmath>
#include <numeric>

#include "host/model/inspector.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/command_line.hpp"

namespace biota::tests {
namespace {

using host::model::Json;

/// Two rows: 255, 0, 25, 25 and then 0, 1, 254, 255.
constexpr const char* blot_cells = "o.2pA$bAyNyO!";
constexpr double blot[2][4] = {{255, 0, 25, 25}, {0, 1, 254, 255}};

Json creature(const std::string& code, const std::string& name, int radius, int core = 1, int growth = 1) {
  return {{"code", code},
          {"name", name},
          {"params", {{"R", radius}, {"T", 4}, {"b", "1,2/3"}, {"m", 0.06}, {"s", 0.03}, {"kn", core}, {"gn", growth}}},
          {"cells", blot_cells}};
}

class Lenia : public CommandTest {
 protected:
  Lenia() {
    const Json heading{{"code", ">2"}, {"name", "Blots"}};
    write_file("zoo.json", Json::array({heading, creature("B1", "Blot minor", 5), creature("B2", "Blot major", 10),
                                        creature("B2", "Blot geminus", 7)})
                               .dump());
  }

  static std::vector<double> cells_of(host::model::Simulation& world) {
    return std::get<std::vector<double>>(world.fields()->read(0).values);
  }

  static std::string error_for(const std::string& pointer, const Json& value) {
    Json faulty = creature("F", "Faulty", 5);
    faulty[Json::json_pointer(pointer)] = value;
    write_file("faulty.json", Json::array({creature("B1", "Blot", 5), faulty}).dump());
    return biota("check faulty.json").output;
  }
};

constexpr int side = 20;

std::vector<double> plain_step(const std::vector<double>& cells, int radius, int core, int growth) {
  std::vector<double> next;
  for (int i = 0; i < side * side; ++i) {
    double sum = 0;
    double total = 0;
    for (int dy = -radius; dy <= radius; ++dy) {
      for (int dx = -radius; dx <= radius; ++dx) {
        const double r = std::hypot(dx, dy) / radius;
        const double q = std::fmod(2 * r, 1);
        const double band = q >= 0.25 && q <= 0.75 ? 1 : 0;
        const double cores[] = {std::pow(4 * q * (1 - q), 4), std::exp(4 - 1 / (q * (1 - q))), band,
                                q < 0.25 ? 0.5 : band};
        const double weight = r >= 1 ? 0 : (r < 0.5 ? 1 : 2.0 / 3) * cores[core - 1];
        total += weight;
        sum += weight * cells[(i / side + dy + side) % side * side + (i + dx + side) % side];
      }
    }
    const double d = (sum / total - 0.06) / 0.03;
    const double growths[] = {std::pow(std::max(0.0, 1 - d * d / 9), 4), std::exp(-d * d / 2),
                              std::fabs(d) <= 1 ? 1.0 : 0.0};
    next.push_back(std::clamp(cells[i] + (2 * growths[growth - 1] - 1) / 4, 0.0, 1.0));
  }
  return next;
}

TEST_F(Lenia, FollowsThePlainRuleForEachCoreAndGrowth) {
  for (const auto& [core, growth] : {std::pair(1, 1), std::pair(2, 2), std::pair(3, 3), std::pair(4, 1)}) {
    write_file("one.json", creature("B", "Blot", 6, core, growth).dump());
    std::vector<double> plain(std::size_t{side} * side);
    for (int i = 0; i < 8; ++i) plain[(11 - i / 4) * side + 8 + i % 4] = blot[i / 4][i % 4] / 255;
    const std::vector<double> first = plain;
    for (int step = 0; step < 3; ++step) plain = plain_step(plain, 6, core, growth);
    EXPECT_GT(std::reduce(plain.begin(), plain.end()), 1);

    for (const auto& [precision, bound] : {std::pair("double", 1e-12), std::pair("single", 1e-4)}) {
      const auto world = cpu_backend().run("one.json", {.options = {{"size", "20x20"}, {"precision", precision}}});
      EXPECT_NEAR(number_named(world->statistics(), "mass"), std::reduce(first.begin(), first.end()), bound);
      world->advance(3);
      const std::vector<double> ours = cells_of(*world);
      for (int i = 0; i < side * side; ++i)
        ASSERT_NEAR(ours[i], plain[i], bound) << core << " " << precision << " " << i;
    }
  }
}

TEST_F(Lenia, ChoosesACreatureByCodeNameOrPlace) {
  const auto hash = [](const std::string& options) { return summary("run zoo.json --size 32x32 " + options, "/hash"); };
  EXPECT_EQ(hash("--steps 2"), hash("--steps 2 --creature B1"));
  EXPECT_NE(hash("--steps 2"), hash("--steps 2 --creature #2"));
  EXPECT_EQ(cpu_backend()
                .run("zoo.json", {.options = {{"creature", "BLOT geminus"}}})
                ->inspector()
                .ask("about", Json())
                .at("creature"),
            3);
  EXPECT_TRUE(contains(biota("run zoo.json --steps 0 --creature B2").output, "also takes '#3'"));
  EXPECT_TRUE(contains(biota("run zoo.json --creature Blots").output, "no creature with that code or name"));
  EXPECT_TRUE(contains(biota("run zoo.json --size 3x3").output, "is 4 x 2 cells, and does not fit"));
}

TEST_F(Lenia, IsResumedAndSweptLikeAnyAutomaton) {
  const std::string start = "run zoo.json --creature #3 --size 33x21 --precision single --set m=0.07";
  ASSERT_TRUE(succeeds(start + " --steps 2 --save two.biota"));
  const std::string hash = summary(start + " --steps 5 --backend reference", "/hash");
  EXPECT_EQ(summary("run two.biota --steps 3", "/hash"), hash);
  EXPECT_TRUE(contains(biota("run two.biota --creature B1").output, "does not apply to a checkpoint"));
  ASSERT_TRUE(succeeds(
      "sweep zoo.json --creature #3 --size 33x21 --precision single --set m=0.06,0.07 --steps 5 --out rows.csv"));
  EXPECT_EQ(count_in(read_file("rows.csv"), hash.substr(1, 14)), 1);
}

TEST_F(Lenia, OpensACheckpointOfVersion1InSinglePrecision) {
  const auto resumed = cpu_backend().run(source_folder / "tests/fixtures/lenia_v1.biota");
  const auto afresh = cpu_backend().run(source_folder / "host/lenia/self_tests/blot.json",
                                        {.options = {{"size", "24x20"}, {"precision", "single"}}});
  resumed->advance(2);
  afresh->advance(5);
  EXPECT_EQ(resumed->hash(), afresh->hash());
  EXPECT_EQ(resumed->inspector().ask("about", Json()).at("constants")[4].at("value"), "0.2");
}

TEST_F(Lenia, ListsItsCatalogueAndStampsScaledTurnedAndAcrossTheEdge) {
  const auto world = cpu_backend().run("zoo.json", {.options = {{"creature", "#2"}, {"size", "20x20"}}});
  host::model::Inspector& inspector = world->inspector();
  EXPECT_EQ(inspector.ask("catalogue", Json()).at("entries")[0],
            Json({{"code", ">2"}, {"name", "Blots"}, {"level", 2}}));
  const double mass = number_named(world->statistics(), "mass");

  // A quarter turn takes the top left cell, at (-2, 1) from the middle, to (-1, -2).
  inspector.edit("stamp", Json{{"x", 0}, {"y", 0}, {"degrees", 90}});
  EXPECT_NEAR(cells_of(*world)[18 * side + 19], 1, 1e-12);
  EXPECT_NEAR(number_named(world->statistics(), "mass"), 2 * mass, 1e-9);
  // This one has half the world's radius.
  inspector.edit("stamp", Json{{"x", 5}, {"y", 15}, {"creature", "B1"}});
  EXPECT_NEAR(number_named(world->statistics(), "mass"), 6 * mass, 1e-9);
}

TEST_F(Lenia, NamesTheEntryAndTheCauseOfAFault) {
  EXPECT_TRUE(contains(error_for("/params/R", 5000), "faulty.json, entry #1 (Faulty): 'R'"));
  EXPECT_TRUE(contains(error_for("/params/b", "1,x"), "'b' must be fractions"));
  EXPECT_TRUE(contains(error_for("/params/b", "1/0"), "'b' must be fractions"));
  EXPECT_TRUE(contains(error_for("/params/s", 0), "'s'"));
  EXPECT_TRUE(contains(error_for("/params/kn", 5), "'kn'"));
  EXPECT_TRUE(contains(error_for("/params/h", 0.5), "has 'h'"));
  EXPECT_TRUE(contains(error_for("/params", Json::array()), "several kernels"));
  EXPECT_TRUE(contains(error_for("/cells", "2A%B!"), "entry #1 (Faulty), 'cells':1:3"));
  EXPECT_TRUE(contains(error_for("/cells", "A!B"), "more after the '!'"));
  EXPECT_TRUE(contains(error_for("/cells", "A99999.A!"), "the limit is 4096"));
  EXPECT_TRUE(contains(error_for("/colour", "red"), "\"colour\" is ignored"));
}

}  // namespace
}  // namespace biota::tests
