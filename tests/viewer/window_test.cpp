// What the window does for every kind of model, and for automata.
#include <GLFW/glfw3.h>
#include <csignal>
#include "tests/support/command_line.hpp"
#include "tests/support/window_rig.hpp"
#include "tests/viewer/counter.hpp"

namespace biota::tests {
namespace {

using host::live::Json;

class ViewerPixels : public BackendTest {
  ScratchFolder scratch_;
};
BIOTA_ON_EACH_BACKEND(ViewerPixels);

TEST_P(ViewerPixels, AreTheMappersColoursBeforeAndAfterAStep) {
  WindowRig rig(GetParam(), counter_recipe(), {}, {640, 440});
  expect_ramp(rig, 0);
  rig.press("n");
  expect_ramp(rig, 1);
}

class Viewer : public CommandTest {};

TEST_F(Viewer, RunsPausesStepsAndResetsByKeyAndButton) {
  WindowRig rig(cpu_backend(), counter_recipe());
  rig.click("Step");
  rig.press("n");
  EXPECT_EQ(rig.status().step, 2);
  rig.await_text("step 2");

  rig.press("space");
  rig.until("step 10", [&] { return rig.status().step >= 10; });
  rig.click("Pause");
  const u64 paused_at = rig.status().step;
  rig.press("bracketleft");
  EXPECT_EQ(rig.status().rate, 30);
  EXPECT_EQ(rig.status().step, paused_at);

  const viewer::Area slider = rig.viewer().places().at("Rate");
  rig.click_at({slider.corner.x + slider.size.x - 3, slider.centre().y});
  EXPECT_EQ(rig.status().rate, host::live::unlimited);
  rig.press("r");
  EXPECT_EQ(rig.status().step, 0);
  expect_ramp(rig, 0);
}

TEST_F(Viewer, ZoomsAtThePointerPansAndFits) {
  WindowRig rig(cpu_backend(), counter_recipe());
  const viewer::View& view = rig.viewer().view();
  const double fitting = view.magnification();
  const glm::dvec2 place = glm::floor(rig.place_of({2.5, 4.5}));
  const glm::dvec2 point = view.to_model(place);
  rig.point_at(place);
  rig.input({"click", "--delay", "1", "--repeat", "2", "4"});
  EXPECT_DOUBLE_EQ(view.magnification(), fitting * 1.25 * 1.25);
  EXPECT_LT(glm::distance(rig.place_of(point), place), 1e-6);

  rig.drag(place, place + glm::dvec2(60, 30));
  EXPECT_LT(glm::distance(rig.place_of(point), place + glm::dvec2(60, 30)), 1e-6);
  EXPECT_EQ(rig.colour_at(rig.screenshot(), {3.5, 3.5}), counter_colour(33));
  rig.press("f");
  EXPECT_EQ(view.magnification(), fitting);
}

TEST_F(Viewer, SpeedsAPatternUpExponentiallyAndShowsItAtAnyExtent) {
  // It starts old, so that some sixteen doublings take it past 2^64.
  write_file("r.rle", "#CXRLE Gen=18446744073650000000\nb2o$2o$bo!");
  WindowRig rig(cpu_backend(), {"r.rle"}, {.rate = 30'000});
  rig.send_input({"key", "x"});
  rig.until("the step passes 2^64", [&] { return parse_count(rig.status().step_digits) > BigInt::power_of_two(64); });
  EXPECT_TRUE(rig.status().doubling);
  rig.press("space");
  EXPECT_TRUE(rig.shows_text("step 1.84467e+19"));
  EXPECT_GT(rig.status().canvas.width, 2e7);
  const host::io::Image picture = rig.screenshot();
  EXPECT_NE(rig.colour_at(picture, {0, 0}), rig.colour_at(picture, {0, rig.status().canvas.height / 8}));
  rig.press("bracketleft");
  EXPECT_FALSE(rig.status().doubling);
}

TEST_F(Viewer, InspectsAndPaintsCells) {
  WindowRig rig(cpu_backend(), counter_recipe());
  rig.point_at(rig.place_of({7.5, 3.5}));
  EXPECT_TRUE(rig.viewer().places().contains("[7, 3]"));
  EXPECT_TRUE(rig.viewer().places().contains("37"));

  rig.click("Paint");
  rig.click("n");
  rig.type("200");
  rig.drag(rig.place_of({1.5, 2.5}), rig.place_of({4.5, 2.5}));
  rig.point_at({4, 4});
  const host::io::Image window = rig.screenshot();
  for (int x = 0; x < 6; ++x)
    EXPECT_EQ(rig.colour_at(window, {x + 0.5, 2.5}), counter_colour(x >= 1 && x <= 4 ? 200 : 20 + x));
}

TEST_F(Viewer, ChangesConstantsAsItStandsAndChoosesInitialisers) {
  WindowRig rig(cpu_backend(), counter_recipe());
  rig.press("n");
  rig.click("gain");
  rig.type("50");
  rig.press("n");
  expect_ramp(rig, 51);

  rig.click("Initialiser");
  rig.click("sevens");
  rig.press("n");
  EXPECT_EQ(rig.colour_at(rig.screenshot(), {4.5, 4.5}), counter_colour(57));

  rig.click("width");
  rig.type("12");
  rig.await_text("needed a fresh start");
  EXPECT_EQ(rig.status().canvas.width, 12);
}

TEST_F(Viewer, ReloadsASavedSourceAndRunsOnPastAFaultyOne) {
  WindowRig rig(cpu_backend(), counter_recipe(), {.running = true, .watches_files = true});
  std::string text(counter_program);
  write_file("counter.hip", text.replace(text.find("+ gain"), 6, "+ gian"));
  rig.await_text("counter.hip:7:19: error");
  const u64 step = rig.status().step;
  rig.until("a later step", [&] { return rig.status().step > step + 3; });
  EXPECT_EQ(rig.status().model, 1);

  write_file("counter.hip", text.replace(text.find("+ gian"), 6, "* 0 + 9"));
  rig.until("the new program", [&] { return rig.status().model == 2 && rig.status().step > 0; });
  rig.press("space");
  EXPECT_FALSE(rig.shows_text("error"));
  EXPECT_EQ(rig.colour_at(rig.screenshot(), {0.5, 5.5}), counter_colour(9));
}

TEST_F(Viewer, SavesAndOpensByDialogAndAsksBeforeReplacing) {
  WindowRig rig(cpu_backend(), counter_recipe());
  write_file("mine.biota", "precious");
  rig.press("n");
  rig.press("ctrl+s");
  rig.type("mine.biota");
  rig.await_text("That file exists");
  EXPECT_EQ(read_file("mine.biota"), "precious");
  rig.click("Save file");
  rig.await_text("Saved mine.biota");

  rig.press("n");
  rig.click("Open");
  rig.click("mine.biota");
  rig.click("Open file");
  EXPECT_EQ(rig.status().title, "mine.biota");
  EXPECT_EQ(rig.status().step, 1);
}

TEST_F(Viewer, SavesScreenshotsAndVideosWithoutReplacingAny) {
  WindowRig rig(cpu_backend(), counter_recipe(), {}, {640, 440});
  rig.press("p");
  rig.press("p");
  EXPECT_EQ(size_of("counter-0.png"), "640,440,1");
  EXPECT_TRUE(fs::exists("counter-0-2.png"));
  for (const char* key : {"v", "n", "n", "v"}) rig.press(key);
  rig.await_text("Saved counter-0.mp4");
  EXPECT_EQ(size_of("counter-0.mp4"), "320,362,3");
}

TEST_F(Viewer, OpensAnExampleFromTheGalleryAndListsItsKeys) {
  WindowRig rig(cpu_backend(), {});
  rig.click("Brian's Brain");
  EXPECT_EQ(rig.status().title, "brians_brain.hip");
  rig.press("h");
  rig.await_text("Run or pause");
  rig.await_text("Move, and click to pin a cell");
  rig.press("Escape");
  EXPECT_FALSE(rig.shows_text("Run or pause"));
}

TEST_F(Viewer, OpensAFileThatIsDroppedOnIt) {
  counter_recipe();
  WindowRig rig(cpu_backend(), {});
  // xdotool cannot drag a file, so this calls what GLFW would.
  GLFWwindow* window = glfwGetCurrentContext();
  const GLFWdropfun drop = glfwSetDropCallback(window, nullptr);
  const char* paths[] = {"counter.hip"};
  drop(window, 1, paths);
  rig.until("the picture", [&] { return rig.viewer().picture().exists(); });
  rig.settle();
  expect_ramp(rig, 0);
}

TEST_F(Viewer, ReplaysAMatchOfATournament) {
  const VirtualDisplay display;
  const fs::path critters = source_folder / "examples/critters";
  host::system::Process replay(build_folder / "biota",
                               {"tournament", critters / "grazer.critter", critters / "hunter.critter", "--events",
                                "food", "--replay", "2", "--backend", "reference"});
  EXPECT_EQ(run_program("timeout", {"60", "xdotool", "search", "--sync", "--name", "match 2, food - Biota"}).status, 0)
      << replay.output();
  replay.signal(SIGINT);
  EXPECT_EQ(replay.finish().status, 130);
}

TEST_F(Viewer, ScalesItsControlsForADenseDisplay) {
  const auto height_at = [](f64 scale) {
    WindowRig rig(
        [] { return std::make_unique<host::live::Worker>(host::device::Backend{}, host::live::SessionOptions{}); },
        {960, 720}, scale);
    return rig.viewer().places().at("Help").size.y;
  };
  EXPECT_NEAR(height_at(2), 2 * height_at(1), 2);
}

TEST_F(Viewer, GivesTheHashOfARunThatNobodyWatched) {
  const VirtualDisplay display;
  for (const char* example : {"hipster/forest_fire.hip", "hipster/elementary.hip", "critters/meadow.world",
                              "simulanka/wolves.sim", "evolu/lock.toml"}) {
    fs::copy(source_folder / "examples", ".", fs::copy_options::recursive | fs::copy_options::skip_existing);
    const std::string run = fmt::format("{} --steps 12 --seed 5", example);
    EXPECT_EQ(summary("view " + run + " --rate 60 --frames 3 --window 640x400 --screenshot seen.png", "/hash"),
              summary("run " + run, "/hash"))
        << example;
    EXPECT_EQ(size_of("seen.png"), "640,400,1");
  }
  write_file("bad.hip", "dimension(3);\nstate { int n; }\nupdater { m = 1; }");
  EXPECT_TRUE(fails("view bad.hip --frames 2", 1, "bad.hip:3:11: error"));
}

TEST_F(Viewer, TakesAnXDisplayWithoutTryingWayland) {
  const VirtualDisplay display;
  const ScopedVariable no_desktop("XDG_RUNTIME_DIR", "");
  counter_recipe();
  const Finished finished = biota("view counter.hip --backend reference --frames 1 --window 640x400");
  EXPECT_EQ(finished.status, 0);
  EXPECT_FALSE(contains(finished.output, "XDG_RUNTIME_DIR"));
}

TEST_F(Viewer, PointsToRunWhenThereIsNoDisplay) {
  const ScopedVariable display("DISPLAY", "");
  counter_recipe();
  EXPECT_TRUE(fails("view counter.hip", 1, "there is no display"));
  EXPECT_TRUE(fails("view", 1, "`biota run` needs no window"));
  EXPECT_TRUE(fails("view missing.hip", 1, "missing.hip"));
}

#if BIOTA_HAS_CUDA

TEST_F(Viewer, DrawsThroughInteropWithNoPixelsCopiedToTheHost) {
  WindowRig rig(simulated_backend(), counter_recipe(), {}, {640, 440});
  ASSERT_TRUE(rig.viewer().picture().uses_interop());
  const cuda_sim::Counters before = simulator_counters();
  rig.press("n");
  expect_ramp(rig, 1);
  // The larger picture needs a new buffer, which must be registered afresh.
  rig.press("Tab");
  expect_ramp(rig, 1);
  EXPECT_TRUE(rig.viewer().picture().uses_interop());
  EXPECT_GE(simulator_counters().bytes_to_gl - before.bytes_to_gl, 4 * 640 * 440);
  EXPECT_LT(simulator_counters().bytes_to_host - before.bytes_to_host, 100);
}

TEST_F(Viewer, CopiesThroughTheHostWhereInteropFails) {
  for (const auto& [name, value] :
       {std::pair("BIOTA_SIM_GL_DEVICE", "1"), std::pair("BIOTA_SIM_FAIL", "cuGraphicsMapResources:1:205")}) {
    const ScopedVariable fault(name, value);
    WindowRig rig(simulated_backend(), counter_recipe(), {}, {640, 440});
    EXPECT_FALSE(rig.viewer().picture().uses_interop());
    expect_ramp(rig, 0);
  }
}

#endif

}  // namespace
}  // namespace biota::tests
