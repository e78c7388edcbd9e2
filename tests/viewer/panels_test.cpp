// The panels of critters, Simulanka, Evolu and Lenia.
#include "kernels/critters/render.hpp"
#include "tests/support/command_line.hpp"
#include "tests/support/window_rig.hpp"

namespace biota::tests {
namespace {

using host::live::Json;

class LeniaWindow : public CommandTest {
 protected:
  static host::live::Recipe zoo() {
    const auto creature = [](const char* name, const char* cells) {
      return Json{{"name", name}, {"params", {{"R", 6}, {"T", 10}, {"m", 0.1}, {"s", 0.02}}}, {"cells", cells}};
    };
    const auto heading = [](const char* name) { return Json{{"code", ">1"}, {"name", name}}; };
    write_file(
        "zoo.json",
        Json::array({heading("Dots"), creature("One", "o!"), heading("Bars"), creature("Three ##%s", "3o!")}).dump());
    return {"zoo.json"};
  }

  void await_mass(double mass) {
    rig_.until("the mass", [&] { return std::fabs(number_named(rig_.status().statistics, "mass") - mass) < 1e-9; });
  }

  WindowRig rig_{cpu_backend(), zoo(), {}, {1000, 980}};
};

TEST_F(LeniaWindow, OpensACreatureUnderItsHeadingAndStampsAnother) {
  await_mass(1);
  rig_.click("Bars");
  rig_.click("Three ##%s");
  await_mass(3);
  rig_.click("Stamp");
  rig_.click("One");
  rig_.click_at(rig_.place_of({20.5, 20.5}));
  await_mass(4);
}

class CritterWindow : public CommandTest {
 protected:
  static host::live::Recipe spinner_world() {
    write_file("spinner.critter",
               "species: spinner\nmemsize: 9\ndefense: 1\noffense: 1\nsize: 1\nenergy: 400\nposture: 0\n0 = 1 --> "
               "eat;\n1 = 1 --> mem[8] := 77 right;\n");
    write_file("one.world", "size 10 14\ncritter spinner.critter 4 6 0\n");
    return {"one.world"};
  }

  Json hex(int column, int row) { return rig_.call("ask", {{"topic", "hex"}, {"col", column}, {"row", row}}); }
  void click_hex(int column, int row) { rig_.click_at(rig_.place_of(hex_centre(column, row))); }
  double statistic(const std::string& name) const { return number_named(rig_.status().statistics, name); }

  WindowRig rig_{cpu_backend(), spinner_world(), {}, {1000, 980}};
};

TEST_F(CritterWindow, ShowsTheMemoryAndLastRuleOfAClickedCritter) {
  click_hex(4, 6);
  rig_.await_text("No rule has fired");
  rig_.press("n");
  rig_.await_text("Rule 2 fired last");
  rig_.await_text("mem 9 1 1 1 399 1 0 0 77");
  rig_.await_text("spinner, 2 rules");
  click_hex(1, 2);
  rig_.await_text("Click a critter");
}

TEST_F(CritterWindow, LetsAUserControlAndFollowACritter) {
  click_hex(4, 6);
  rig_.click("Take control");
  rig_.press("Up");
  rig_.click("right");
  rig_.press("Up");
  // North to (4, 7), and then north-east. Its own rules, which write mem[8], have not run.
  ASSERT_FALSE(hex(5, 8).at("critter").is_null());
  EXPECT_EQ(hex(5, 8).at("critter").at("mem"), Json({9, 1, 1, 1, 400 - 3 - 1 - 3, 1, 0, 0, 0}));

  rig_.click("Follow");
  rig_.until("the critter", [&] { return glm::distance(rig_.viewer().view().centre(), hex_centre(5, 8)) < 0.01; });
  rig_.click("Let go");
  rig_.press("n");
  EXPECT_EQ(hex(5, 8).at("critter").at("direction"), 2);
}

TEST_F(CritterWindow, PlacesThingsOnAHexAndAtRandom) {
  rig_.click("Rock");
  click_hex(2, 3);
  EXPECT_EQ(hex(2, 3).at("rock"), true);
  click_hex(4, 6);
  rig_.await_text("column 4, row 6 already has a critter");
  rig_.click("Food");
  click_hex(3, 3);
  EXPECT_EQ(hex(3, 3).at("food"), 200);
  rig_.click("Critter");
  rig_.click("Place at random");
  EXPECT_EQ(statistic("population"), 51);
  rig_.click("Clear");
  click_hex(4, 6);
  EXPECT_EQ(statistic("population"), 50);
}

TEST_F(CritterWindow, ColoursByEnergyAndMakesANewWorld) {
  const glm::dvec2 back = hex_centre(4, 6) - glm::dvec2(0, 0.1);
  rig_.click("Colouring");
  rig_.click("energy");
  EXPECT_EQ(rig_.colour_at(rig_.screenshot(), back), kernels::critters::blend(0xD7263D, 0xFFF3B0, 0.8));

  rig_.click("Statistics");
  rig_.click("New world");
  rig_.click("New random world");
  // 5% of 10 x 9 hexes.
  EXPECT_EQ(statistic("population"), 4);
  EXPECT_NE(rig_.status().seed, 1);
}

TEST_F(CritterWindow, ShowsAGenomesChangesAndThePlotOfLineages) {
  click_hex(4, 6);
  rig_.press("n");
  rig_.click("Changes");
  rig_.await_text("0 = 1 --> eat; // never fires");
  rig_.click("Selected critter");
  rig_.await_text("Muller plot");
  rig_.await_text("Steps 0 to 1.");
}

class WindowOf2025 : public CommandTest {};

TEST_F(WindowOf2025, NamesHexesByDoubledRows) {
  write_file("a.critter", "memsize: 7\nposture: 31\n1 = 1 --> wait;");
  write_file("a.world", "size 10 18\ncritter a.critter 4 8 0\n");
  WindowRig rig{cpu_backend(), {"a.world", {}, {.options = {{"dialect", "fall-2025"}}}}, {}, {1000, 980}};
  rig.click_at(rig.place_of(hex_centre(4, 6)));
  rig.await_text("a at column 4, row 8");
  rig.await_text("mem 7 1 1 1 250 1 31");
  rig.click("Rock");
  rig.click_at(rig.place_of(hex_centre(3, 3)));
  EXPECT_EQ(rig.call("ask", {{"topic", "hex"}, {"col", 3}, {"row", 3}}).at("rock"), true);
  rig.click_at(rig.place_of(hex_centre(2, 5)));
  EXPECT_EQ(rig.call("ask", {{"topic", "hex"}, {"col", 2}, {"row", 8}}).at("rock"), true);
}

class EvolutionWindow : public CommandTest {};

TEST_F(EvolutionWindow, BrowsesAndReplaysSimulankasHistory) {
  const fs::path file = source_folder / "examples/simulanka/wolves.sim";
  WindowRig rig(cpu_backend(), {file}, {.running = true, .rate = host::live::unlimited, .steps = 120});
  rig.until("generation 120", [&] { return !rig.status().running; });
  rig.settle();
  const auto expect_picture_of = [&](u64 generation, std::optional<int> step) {
    host::model::Request request;
    if (step) request.options.emplace("at-step", std::to_string(*step));
    const auto unwatched = cpu_backend().run(file, request);
    unwatched->advance(generation);
    const kernels::Viewport viewport = rig.viewer().view().viewport();
    const host::io::Image expected = unwatched->render(viewport);
    const host::io::Image window = rig.screenshot();
    int differing = 0;
    for (int i = 0; i < viewport.width * viewport.height; ++i) {
      const glm::ivec2 place =
          glm::ivec2(rig.viewer().view().area().corner) + glm::ivec2(i % viewport.width, i / viewport.width);
      const glm::dvec2 point = rig.viewer().view().to_model(place);
      if (std::min(point.x, point.y) > 2 && std::max(point.x, point.y) < 598 &&
          expected.pixels[i] != window.pixels[place.y * window.width + place.x])
        ++differing;
    }
    // The window puts the edges of rectangles on whole pixels.
    EXPECT_LT(differing, 400) << "generation " << generation;
    rig.await_text("Best " + viewer::number_text(number_named(unwatched->statistics(), "best")));
  };

  rig.click("Previous generation");
  rig.press("Left");
  rig.await_text("Generation 118");
  expect_picture_of(118, std::nullopt);

  const viewer::Area generations = rig.viewer().places().at("Generations");
  rig.click_at({generations.corner.x + 2, generations.centre().y});
  rig.await_text("Generation 21");
  const viewer::Area steps = rig.viewer().places().at("Steps");
  rig.click_at({steps.corner.x + 2, steps.centre().y});
  rig.await_text("Step 0 of");
  expect_picture_of(21, 0);

  rig.click("Next");
  rig.await_text("Generation 121");
  rig.click("Reset");
  rig.await_text("Generation 0");
}

TEST_F(EvolutionWindow, ShowsEvolusTestsFailingAndThenPassing) {
  WindowRig rig(cpu_backend(), {source_folder / "examples/evolu/even_odd.toml"}, {.rate = host::live::unlimited});
  rig.await_text("Passing");
  rig.click("Run");
  rig.await_text("Solved");
  rig.await_text("3 of 3");
  rig.await_text("send_signal even");
  EXPECT_TRUE(rig.status().finished);
}

}  // namespace
}  // namespace biota::tests
