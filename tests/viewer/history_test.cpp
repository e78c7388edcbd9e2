// Rewinding, undoing and editing the source, in the window.
#include "tests/support/command_line.hpp"
#include "tests/support/edited_models.hpp"
#include "tests/support/live.hpp"
#include "tests/viewer/counter.hpp"

namespace biota::tests {
namespace {

constexpr host::live::SessionOptions with_history{.watches_files = true, .history_bytes = ample_history};

class RewindingWindow : public ::testing::TestWithParam<EditedModel> {
  ScratchFolder scratch_;
};
INSTANTIATE_TEST_SUITE_P(Of, RewindingWindow, ::testing::ValuesIn(edited_models()),
                         ::testing::PrintToStringParamName());

TEST_P(RewindingWindow, GivesEachStepTheHashThatItHad) {
  WindowRig rig(cpu_backend(), GetParam().recipe, with_history, {700, 400});
  std::vector<std::string> hashes{rig.hash()};
  std::string before_change;
  for (u64 step = 1; step <= 8; ++step) {
    rig.call("step");
    rig.until("the step", [&] { return rig.status().step == step; });
    if (step == 4) {
      before_change = rig.hash();
      rig.link().call(GetParam().change).get();
    }
    hashes.push_back(rig.hash());
  }
  const auto expect_step = [&](u64 step) {
    EXPECT_EQ(rig.status().step, step);
    EXPECT_EQ(rig.hash(), hashes[step]) << step;
  };
  rig.settle();
  rig.drag(rig.place_along("Timeline", 7.0 / 8), rig.place_along("Timeline", 2.0 / 8));
  expect_step(2);
  rig.click_at(rig.place_along("Timeline", 6.0 / 8));
  expect_step(6);
  rig.press("ctrl+z");
  EXPECT_EQ(rig.hash(), before_change);
  // Without the change, the future is another.
  rig.call("step", {{"count", 4}});
  rig.until("step 8", [&] { return rig.status().step == 8; });
  EXPECT_NE(rig.hash(), hashes[8]);
  rig.press("ctrl+y");
  expect_step(6);
}

class WorkbenchWindow : public CommandTest {};

TEST_F(WorkbenchWindow, UndoesAStrokeAResetAndADragOfASlider) {
  WindowRig rig(cpu_backend(), counter_recipe(), with_history);
  rig.press("3");
  rig.drag(rig.place_of({1.5, 2.5}), rig.place_of({4.5, 2.5}));
  const std::string drawn = rig.hash();
  rig.press("r");
  rig.await_text("Undo brings back what you had");
  rig.click("Undo");
  EXPECT_EQ(rig.hash(), drawn);
  rig.click("Undo");
  rig.await_text("Undo is disabled");
  expect_ramp(rig, 0);

  // The slider of a 1 goes from 0 to 10.
  rig.drag(rig.place_along("gain slider", 0.3), rig.place_along("gain slider", 0.8));
  rig.press("n");
  rig.press("n");
  expect_ramp(rig, 16);
  rig.press("comma");
  expect_ramp(rig, 8);
  rig.press("ctrl+z");
  rig.press("n");
  expect_ramp(rig, 1);
}

TEST_F(WorkbenchWindow, TellsOfANanAndOffersTheWayBack) {
  WindowRig rig(
      reference_backend(),
      {source_folder / "examples/hipster/gray_scott.hip", {}, {.settings = {{"width", "16"}, {"height", "16"}}}},
      with_history);
  const std::string before = rig.hash();
  rig.press("2");
  rig.click("v");
  rig.type("1e300");
  rig.click_at(rig.place_of({8.5, 8.5}));
  rig.press("n");
  rig.await_text("turned to NaN or infinity at step 1");
  rig.click("Undo paint");
  EXPECT_EQ(rig.hash(), before);
  EXPECT_FALSE(rig.shows_text("NaN"));
}

TEST_F(WorkbenchWindow, MarksErrorsInTheSourceAppliesItAsItStandsAndSavesIt) {
  WindowRig rig(reference_backend(), counter_recipe(), with_history, {1024, 600});
  rig.press("n");
  rig.press("e");
  rig.click("Editor");
  // To just before "gain; }", which ends the seventh line.
  rig.input({"key", "ctrl+Home", "Down", "Down", "Down", "Down", "Down", "Down", "End", "Left", "Left", "Left"});
  rig.input({"type", "--delay", "1", "y * 20"});
  rig.await_text("line 7: 'gainy' is not");
  rig.press("Escape");
  rig.click("Apply");
  rig.await_text("so it is not applied");

  const auto message = rig.viewer().places().lower_bound("line 7");
  rig.click_at(message->second.centre());
  rig.input({"key", "Right", "Right", "Right", "Right", "Delete", "ctrl+Return"});
  rig.await_text("Applied");
  // The editor keeps the keys, and takes Tab.
  rig.input({"key", "Tab"});
  rig.call("step");
  rig.settle();
  expect_ramp(rig, 21);
  EXPECT_EQ(read_file("counter.hip"), counter_program);

  rig.window().close();
  EXPECT_FALSE(rig.viewer().should_close());
  rig.click("Go back");
  rig.click("Save text");
  rig.await_text("Saved counter.hip");
  EXPECT_TRUE(contains(read_file("counter.hip"), "n = n + gain\t * 20;"));
  EXPECT_EQ(rig.status().step, 2);
  rig.window().close();
  EXPECT_TRUE(rig.viewer().should_close());
}

TEST_F(WorkbenchWindow, TakesEachKeyOfABurstWithTheModifiersThatItHad) {
  WindowRig rig(reference_backend(), counter_recipe(), with_history, {1024, 600});
  rig.press("e");
  rig.click("Editor");
  // All of these have come and gone before the next frame.
  rig.input({"key", "ctrl+Home", "slash", "slash", "a", "b", "c", "Return", "Left", "d", "ctrl+Home", "Right", "Right",
             "shift+Right", "shift+Right", "e"});
  rig.click("Save text");
  rig.await_text("Saved counter.hip");
  EXPECT_EQ(read_file("counter.hip"), "//ecd\n" + std::string(counter_program));
}

}  // namespace
}  // namespace biota::tests
