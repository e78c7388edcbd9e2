// What evolved: measures, Muller plots and genomes beside their founders.
#include "base/text.hpp"
#include "dsl/critter/genome_diff.hpp"
#include "host/critters/lineages.hpp"
#include "tests/host/critters/small_world.hpp"

namespace biota::tests {
namespace {

using host::critters::Lineages;

using Measured = SmallWorldTest;
INSTANTIATE_TEST_SUITE_P(On, Measured, ::testing::ValuesIn(each_critter_backend()),
                         ::testing::PrintToStringParamName());

const fs::path meadow = source_folder / "examples/critters/meadow.world";

TEST_P(Measured, CountsSpeciesAndActionsAndAveragesTraits) {
  request_.options = {{"measure", "actions, traits,species"}};
  // The first buds once, and then it and its child turn left. The third dies of its first action.
  run({{"ENERGY > 490 --> bud; 1 = 1 --> left;", {5, 8, 0}, 500},
       {always("wait"), {1, 1, 0}, 300, 4, 7, 4},
       {always("eat"), {3, 3, 0}, 1}},
      "", 3);
  const std::vector<host::model::Statistic> statistics = simulation_->statistics();
  const std::pair<const char*, double> expected[] = {
      {"species_0", 2},    {"species_1", 1},    {"species_2", 0},        {"mean_size", 2},  {"mean_offense", 3},
      {"mean_defense", 2}, {"mean_memory", 20}, {"mean_rules", 5.0 / 3}, {"action_bud", 1}, {"action_left", 4},
      {"action_wait", 3},  {"action_eat", 1},   {"action_right", 0}};
  for (const auto& [name, value] : expected) EXPECT_EQ(number_named(statistics, name), value) << name;
}

TEST_P(Measured, MarksTheRulesThatNeverFireOrHaveNot) {
  run(
      {{"ENERGY > 900 --> bud; 1 > 2 --> eat; PASS = 1 --> mem[8] := 1; ENERGY > 900 --> grow; 1 = 1 --> left; SIZE = "
        "1 --> right;"}});
  EXPECT_EQ(exported(*simulation_, "diff", "a.diff"), R"(--- 0, at step 0
+++ the genome of rank 1 at step 1, in 1 critter
@@ -1,9 +1,9 @@
 memsize: 20
 defense: 1
 offense: 1
 ENERGY > 900 --> bud;  // has not fired
 1 > 2 --> eat;  // never fires
 PASS = 1 --> mem[8] := 1;
 ENERGY > 900 --> grow;  // never fires
 1 = 1 --> left;
 SIZE = 1 --> right;  // never fires
)");
}

TEST(Measures, GiveSpeciesNamesThatAConditionCanUseAndRefuseUnknownGroups) {
  const ScratchFolder scratch;
  write_file("a.critter", "species: big, \"bad\"\n1 = 1 --> wait;");
  write_file("b.critter", "species: big;--bad!\n1 = 1 --> wait;");
  write_file("w.world", "size 9 12\npopulate a.critter 2\npopulate b.critter 3");
  const auto statistics = reference_backend().run("w.world", {.options = {{"measure", "species"}}})->statistics();
  EXPECT_EQ(number_named(statistics, "species_big___bad_"), 2);
  EXPECT_EQ(number_named(statistics, "species_big___bad__2"), 3);
  EXPECT_TRUE(contains(error_of([] {
                         reference_backend().run("w.world", {.options = {{"measure", "species,colours"}}});
                       }),
                       "no group 'colours'. It has species, traits"));
}

TEST(Measures, OfSimulankaCoverEveryWorldAndEachDeclaredNumber) {
  const ScratchFolder scratch;
  write_file("a.sim", R"(ENVIRONMENT { steps: 2 }
SPECIES { ROUTINE r { age = age + 1; } Ant { age: 3, brave: true, trail: [], routine: r } Bee { age: 10, routine: r } }
SPAWN { spawn Ant @ (0, 0); spawn Ant @ (1, 0); spawn Bee @ (2, 0); }
FITNESS { score = 1; } MUTATE { mutation: { self.x = 0; } } EVOLVE { instances: 4 })");
  for (const BackendCase& backend : {reference_backend(), cpu_backend()}) {
    const auto evolution = backend.run("a.sim", {.options = {{"measure", "species,traits"}}});
    const std::size_t names_at_first = evolution->statistics().size();
    evolution->advance(1);
    std::string text;
    for (const host::model::Statistic& statistic : evolution->statistics())
      text += statistic.name + '=' + statistic.text() + ' ';
    EXPECT_TRUE(text.ends_with("species_Ant=8 species_Bee=4 mean_Ant_age=5 mean_Ant_brave=1 mean_Bee_age=12 ")) << text;
    EXPECT_EQ(evolution->statistics().size(), names_at_first);
  }
  EXPECT_TRUE(contains(error_of([] {
                         reference_backend().run("a.sim", {.options = {{"measure", "actions"}}});
                       }),
                       "no group 'actions'"));
}

TEST(GenomeDiff, ShowsWhatWasLostAndGained) {
  const auto read = [](const char* text) { return dsl::critter::read_critter({"a", text}, {}, {}); };
  std::string text;
  for (const dsl::critter::DiffLine& line : genome_diff(
           read("offense: 2\nSIZE = 1 --> eat; SIZE = 2 --> bud; SIZE = 3 --> left;"),
           read("offense: 3\nSIZE = 1 --> eat; SIZE = 3 --> left; random[2] = 0 --> wait; random[2] = 0 --> grow;"),
           0b1101, {}))
    text += fmt::format("{}{}{}\n", line.change, line.text, remark_on(line.use));
  EXPECT_EQ(text, R"( memsize: 8
 defense: 1
-offense: 2
+offense: 3
 SIZE = 1 --> eat;
-SIZE = 2 --> bud;
 SIZE = 3 --> left;has not fired
+random[2] = 0 --> wait;
+random[2] = 0 --> grow;
)");
}

// The founder, 1, bears the mutants 2 and 3. 2 bears 4 and 5, which are like it, and 5 bears the mutant 6.
TEST(Lineages, GetABandOnceTheyAreNumerousAndUntilThenCountForTheirParents) {
  Lineages lineages(0, {{.id = 1}});
  lineages.add_child(2, {1, true}, 1);
  lineages.look(1, {1, 2});
  lineages.add_child(3, {1, true}, 2);
  lineages.add_child(4, {2, false}, 2);
  lineages.add_child(5, {2, false}, 2);
  lineages.look(2, {1, 2, 3, 4, 5});
  lineages.add_child(6, {5, true}, 3);
  const Lineages::Table table = lineages.table(3, {3, 4, 6}, 100, 100);
  ASSERT_EQ(table.bands.size(), 2);
  EXPECT_EQ(std::tuple(table.bands[1].parent, table.bands[1].first_id, table.bands[1].origin), std::tuple(0, 2, 1));
  EXPECT_EQ(table.counts, (std::vector<std::vector<u32>>{{1, 0}, {2, 0}, {2, 3}, {1, 2}}));
  EXPECT_EQ(lineages.table(3, {3, 4, 6}, 100, 0).counts.back(), std::vector<u32>{3});

  // At step 2 the founder's two lie on either side of its child's three.
  const std::vector<host::io::MullerLayer> layers = layers_of(table.plot({"a"}));
  EXPECT_EQ((std::vector{layers[0].low[2], layers[1].low[2], layers[1].high[2], layers[0].high[2]}),
            (std::vector{0.0, 0.2, 0.8, 1.0}));
}

TEST(MullerPlot, AccountsForEveryCritterAndIsTheSameAcrossAResume) {
  const ScratchFolder scratch;
  const host::model::Request request{{{"MUTATION_RATE", "0.6"}}, 1, {{"measure", "lineages,species"}}};
  const auto whole = cpu_backend().run(meadow, request);
  whole->advance(5003);
  save_checkpoint(*whole, "half.biota");
  whole->advance(9000);
  const auto resumed = cpu_backend().run("half.biota");
  resumed->advance(9000);
  const std::string table = exported(*whole, "muller", "m.csv");
  EXPECT_TRUE(table == exported(*resumed, "muller", "m.csv"));

  std::map<std::string, double> at_the_end;
  std::set<std::string_view> steps;
  std::set<std::string_view> bands;
  for (const std::string_view line : split(trim(table), '\n')) {
    const std::vector<std::string_view> cells = split(line, ',');
    steps.insert(cells[0]);
    bands.insert(cells[1]);
    if (cells[0] == "14003") at_the_end["species_" + std::string(cells[3])] += std::stod(std::string(cells[5]));
  }
  ASSERT_EQ(at_the_end.size(), 3);
  for (const auto& [name, count] : at_the_end) EXPECT_EQ(count, number_named(whole->statistics(), name));
  EXPECT_NEAR(steps.size(), 450, 152);
  EXPECT_GT(bands.size(), 100);
  EXPECT_LT(bands.size(), 760);
}

TEST(MullerPlot, IsDrawnWithItsNamesAsText) {
  const ScratchFolder scratch;
  write_file("a.critter", "species: <b>&\n1 = 1 --> wait;");
  write_file("b.critter", "1 = 1 --> wait;");
  write_file("w.world", "size 9 12\npopulate a.critter 1\npopulate b.critter 3");
  const auto world = reference_backend().run("w.world", {.options = {{"measure", "lineages"}}});
  world->advance(5);
  EXPECT_TRUE(contains(exported(*world, "muller", "m.svg"), ">&lt;b&gt;&amp;</text>"));
  const host::io::Image image = host::io::decode_png(exported(*world, "muller", "m.png"));
  std::map<u32, int> heights;
  for (int row = 0; row < image.height; ++row)
    ++heights[image.pixels[static_cast<std::size_t>(row) * image.width + 100]];
  const auto height_of = [&](u32 species) {
    return heights[0xFF000000 | kernels::critters::hue(kernels::critters::species_turn(species))];
  };
  EXPECT_GT(height_of(0), 100);
  EXPECT_EQ(height_of(1), 3 * height_of(0));
  EXPECT_TRUE(contains(error_of([&] { world->exporter("muller", "m.gif"); }), "must end in .svg, .png or .csv"));
}

TEST(OldCheckpoint, WarnsThatItsPastIsUnknownAndComparesWithItsEldest) {
  const ScratchFolder scratch;
  std::string warnings;
  const auto world = reference_backend().run(
      source_folder / "tests/fixtures/critters_v1.biota",
      {.options = {{"measure", "actions,lineages"}}, .warn = [&](const std::string& text) { warnings += text; }});
  EXPECT_TRUE(contains(warnings, "the counts start from step 1500"));
  EXPECT_TRUE(contains(warnings, "they start from step 1500"));
  EXPECT_TRUE(contains(exported(*world, "diff", "a.diff"), ", at step 1500\n+++"));
}

}  // namespace
}  // namespace biota::tests
