// The window's tools for cells, its charts and dialogs, and the results of many runs.
#include "tests/support/command_line.hpp"
#include "tests/support/live.hpp"
#include "tests/viewer/counter.hpp"
#include "viewer/messages.hpp"

namespace biota::tests {
namespace {

class ToolsWindow : public CommandTest {
 protected:
  static std::string cell(WindowRig& rig, int x, int y) {
    return rig.call("ask", {{"topic", "cell"}, {"x", x}, {"y", y}}).at("values").at(0);
  }
};

TEST_F(ToolsWindow, PastesRleAfterAPreviewThatCanBeTurned) {
  write_file("empty.rle", "x = 0, y = 0, rule = B3/S23:T20,20\n!");
  WindowRig rig(cpu_backend(), {"empty.rle"}, {}, {800, 500});
  write_file("clip.txt", "x = 3, y = 3\nbo$2bo$3o!\n");
  const host::system::Process clipboard(host::system::find_program("xclip").value(),
                                        {"-quiet", "-selection", "clipboard", "clip.txt"});
  await_line(clipboard, ".*Waiting for selection request.*");
  const auto expect_glider = [&](const std::vector<glm::dvec2>& cells, int population) {
    const host::io::Image window = rig.screenshot();
    for (const glm::dvec2 each : cells) EXPECT_EQ(rig.colour_at(window, each + 0.5), 0x9BF6C8) << each.x << each.y;
    EXPECT_EQ(number_named(rig.status().statistics, "population"), population);
  };
  rig.point_at(rig.place_of({4.5, 2.5}));
  rig.press("ctrl+v");
  expect_glider({{4, 3}, {5, 2}, {3, 1}, {4, 1}, {5, 1}}, 0);
  // A quarter turn and then a mirror leave it on its other diagonal.
  const std::vector<glm::dvec2> turned{{5, 3}, {5, 2}, {5, 1}, {4, 1}, {3, 2}};
  rig.input({"key", "t", "m"});
  expect_glider(turned, 0);
  rig.click_at(rig.place_of({4.5, 2.5}));
  rig.point_at(rig.place_of({-5, -5}));
  expect_glider(turned, 5);
}

TEST_F(ToolsWindow, SelectsFlipsCutsAndPastesCellsAndPicksOneToPaintWith) {
  WindowRig rig(reference_backend(), counter_recipe(), {}, {800, 500});
  rig.click("Select");
  rig.drag(rig.place_of({1.5, 1.5}), rig.place_of({2.5, 3.5}));
  rig.click("Upside down");
  EXPECT_EQ(cell(rig, 1, 1), "31");
  rig.press("ctrl+x");
  EXPECT_EQ(cell(rig, 1, 1), "0");
  rig.click("Paste");
  rig.click_at(rig.place_of({7.5, 2.5}));
  EXPECT_EQ(cell(rig, 6, 1) + cell(rig, 7, 3), "3112");

  rig.press("i");
  rig.click_at(rig.place_of({9.5, 5.5}));
  rig.click_at(rig.place_of({0.5, 0.5}));
  EXPECT_EQ(cell(rig, 0, 0), "59");
}

TEST_F(ToolsWindow, PaintsWireworldFromItsPalette) {
  WindowRig rig(reference_backend(),
                {source_folder / "examples/hipster/wireworld.hip", {}, {.settings = {{"lanes", "1"}, {"width", "50"}}}},
                {}, {800, 500});
  rig.press("2");
  rig.click_at(rig.place_of({2.5, 1.5}));
  rig.click("State head");
  rig.click_at(rig.place_of({3.5, 1.5}));
  EXPECT_EQ(cell(rig, 2, 1) + cell(rig, 3, 1), "31");
}

TEST_F(ToolsWindow, FollowsAGliderUntilTheUserPansAndReadsItsChart) {
  write_file("glider.rle", "#CXRLE Pos=0,0\nbo$2bo$3o!");
  WindowRig rig(reference_backend(), {"glider.rle"}, {}, {800, 720});
  rig.press("l");
  rig.call("step", {{"count", 400}});
  rig.until("the glider", [&] { return glm::distance(rig.viewer().view().centre(), glm::dvec2(101.5, -101.5)) < 0.5; });
  rig.press("Left");
  const glm::dvec2 centre = rig.viewer().view().centre();
  rig.point_at(rig.place_along("Chart of population", 0));
  EXPECT_TRUE(rig.shows_text("step 0\npopulation: 5"));
  EXPECT_EQ(rig.viewer().view().centre(), centre);
}

TEST_F(ToolsWindow, GivesSimulankaSliders) {
  write_file("a.sim",
             "ENVIRONMENT { prize: 5 } SPECIES { Ant { } } SPAWN { spawn Ant @ (1, 1); } FITNESS { return prize; } "
             "MUTATE { } EVOLVE { instances: 2 }");
  WindowRig rig(reference_backend(), {"a.sim"}, {}, {700, 980});
  rig.click_at(rig.place_along("prize slider", 0.9));
  rig.press("n");
  EXPECT_EQ(number_named(rig.status().statistics, "best"), 9);
}

TEST_F(ToolsWindow, FiltersFilesAndOpensOneThatNeedsAnOption) {
  write_file("notes.docx", "");
  write_file("a.critter", "memsize: 7\n1 = 1 --> wait;");
  write_file("new.world", "size 10 5\ncritter a.critter 4 4 0\n");
  WindowRig rig(reference_backend(), counter_recipe(), {}, {800, 600});
  rig.press("ctrl+o");
  EXPECT_TRUE(rig.shows_text("new.world") && !rig.shows_text("notes.docx"));
  rig.click("File type");
  rig.click("Hipster (.hip)");
  EXPECT_FALSE(rig.shows_text("new.world"));
  rig.type("new.world");
  rig.await_text("use “dialect” fall-2025 (see Options)");
  rig.click("Open Options");
  rig.click("dialect");
  rig.click("fall-2025");
  rig.click("Start with these");
  EXPECT_EQ(rig.call("ask", {{"topic", "about"}}).at("dialect"), "fall-2025");
}

TEST(WindowWords, AreOfControlsAndLeaveAProgramsOwnTextAlone) {
  EXPECT_EQ(viewer::in_own_words("--set width=x: it must be a whole number\n"), "width = x: it must be a whole number");
  EXPECT_EQ(viewer::in_own_words("Give a larger --size"), "Give a larger “size” (see Options)");
  EXPECT_EQ(viewer::in_own_words("Name it with --lang: hipster"), "Name it with “language”: hipster (see Options)");
  EXPECT_EQ(viewer::in_own_words("    3 | x = a --size;"), "    3 | x = a --size;");
}

TEST_F(ToolsWindow, ShowsASweepAsAMosaicInWhichAClickOpensThatRun) {
  const host::live::Recipe model = counter_recipe();
  ASSERT_TRUE(
      succeeds("sweep counter.hip --backend reference --set gain=1,2,3 --set init=sevens --steps 9 --out a.csv"));
  WindowRig rig(reference_backend(), model, {}, {800, 500});
  rig.press("ctrl+o");
  rig.type("a.csv");
  rig.until("the pictures", [&] { return rig.shows_text("Run 2") && rig.viewer().has_something_to_show(); });
  const host::io::Image window = rig.screenshot();
  for (const int run : {0, 1, 2}) {
    const glm::ivec2 middle = rig.viewer().places().at(fmt::format("Run {}", run)).centre();
    EXPECT_EQ(window.pixels[middle.y * window.width + middle.x] & 0xFFFFFF, counter_colour(7 + 9 * (run + 1)));
  }
  rig.click("Run 1");
  rig.until("the end of the run", [&] { return rig.status().step == 9 && !rig.status().running; });
  EXPECT_TRUE(contains(read_file("a.csv"), "2,sevens,1,9," + rig.hash()));
  rig.click("Results");
  rig.await_text("3 runs");
}

TEST_F(ToolsWindow, KeepsItsControlsInASmallWindowAtEitherScale) {
  for (const f64 scale : {1, 2}) {
    WindowRig rig(reference_backend(), counter_recipe(), {.history_bytes = ample_history}, {1024, 600}, scale);
    const auto expect_apart = [&](const std::vector<std::string>& names) {
      std::vector<viewer::Area> seen;
      for (const std::string& name : names) {
        ASSERT_TRUE(rig.viewer().places().contains(name)) << name << " at " << scale;
        const viewer::Area own = rig.viewer().places().at(name);
        const glm::dvec2 end = own.corner + own.size;
        EXPECT_TRUE(own.corner.x >= 0 && own.corner.y >= 0 && end.x <= 1024 && end.y <= 600) << name << " at " << scale;
        for (const viewer::Area& other : seen) {
          const glm::dvec2 shared = glm::min(end, other.corner + other.size) - glm::max(own.corner, other.corner);
          EXPECT_LE(std::min(shared.x, shared.y), 0) << name << " at " << scale;
        }
        seen.push_back(own);
      }
    };
    expect_apart(
        {scale == 1 ? "Record" : "Menu", "Start again", "Run", "Rate", "Help", "Undo", "Timeline", "Move", "Pick"});
    rig.press("e");
    expect_apart({"Editor", "Apply", "Revert", "Timeline"});
    rig.press("ctrl+s");
    expect_apart({"File name", "File type", "Save file", "Cancel"});
  }
}

}  // namespace
}  // namespace biota::tests
