// Going back in a live model. What is expected is always what the model showed when it was first there.
#include <random>
#include <thread>

#include "host/live/copies.hpp"
#include "tests/support/edited_models.hpp"
#include "tests/support/live.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using host::model::Json;

/// Every cell's future depends on every earlier edit, step and constant.
host::live::Recipe stirred_recipe() {
  write_file("stirred.hip",
             "int gain = 3; dimension(40 cyclic, 40 cyclic); neighbourhood E = [1, 0]; state { int n; } "
             "updater { n = (gain * n + E:n + generation() + 1) % 1009; } mapper { return(n); }");
  return {"stirred.hip"};
}

Json dot_at(int x, int n) { return {{"x", x}, {"y", 1}, {"values", {{"n", n}}}}; }

class GoingBack : public BackendTest {
  ScratchFolder scratch_;
};
BIOTA_ON_EACH_BACKEND(GoingBack);

TEST_P(GoingBack, ASnapshotOfAnyKindGoesOnAsItsModelDid) {
  for (const EditedModel& model : edited_models()) {
    // These have no snapshots of their own, and the simulated device is slow.
    if (!GetParam().thread_order.empty() && model.name != "random_automaton" && model.name != "critters") continue;
    const host::device::Backend backend = GetParam().open();
    host::model::Request request = model.recipe.request;
    if (model.name == "critters") request.options.emplace("measure", "actions");
    std::unique_ptr<host::model::Simulation> simulation = model.recipe.model_file().open(request, backend);
    simulation->advance(2);
    const host::model::Snapshot snapshot =
        host::live::snapshot_of(*simulation, {}, backend, [](u64 bytes) { return host::system::Pages(bytes); });
    simulation->advance(2);
    const std::string later = fingerprint(*simulation);
    for (const bool has_model : {true, false}) {
      if (!has_model) simulation.reset();
      snapshot.restore(snapshot.bulk.data(), simulation);
      EXPECT_EQ(simulation->step(), 2) << model;
      simulation->advance(2);
      EXPECT_EQ(fingerprint(*simulation), later) << model << has_model;
    }
  }
}

TEST_P(GoingBack, PassesAStrokeThatNeededOtherKernels) {
  write_file("few.hip",
             "dimension(70, 9); neighbourhood E = [1, 0]; state { int n; } updater { n = E:n; } mapper { return(n); } "
             "initialiser one { cell [60, 1] n = 1; }");
  Sitting sitting(GetParam(), {"few.hip"});
  sitting.step(2);
  const u64 before = sitting.hash();
  sitting.edit("paint", dot_at(30, 900));
  sitting.step(3);
  const u64 after = sitting.hash();
  sitting.tell("undo");
  EXPECT_EQ(sitting.hash(), before);
  sitting.tell("redo");
  EXPECT_EQ(sitting.hash(), after);
  EXPECT_EQ(sitting.ask("cell", {{"x", 27}, {"y", 1}}).at("values")[0], "900");
}

TEST_P(GoingBack, AFieldThatTurnsToNanIsToldOfEachTime) {
  write_file("root.hip",
             "dimension(8, 8); neighbourhood E = [1, 0]; state { float n = 4.0; } updater { n = sqrt(n); } mapper { "
             "return(0); }");
  Sitting sitting(GetParam(), {"root.hip"});
  for (const char* step : {"step 1,", "step 2,"}) {
    sitting.edit("paint", dot_at(1, -1));
    sitting.step(1);
    EXPECT_TRUE(contains(sitting.status().warning, fmt::format("'n' turned to NaN or infinity at {}", step)));
    sitting.tell("undo");
    sitting.step(1);
    EXPECT_EQ(sitting.status().warning, "");
  }
}

class Timeline : public ::testing::Test {
  ScratchFolder scratch_;
};

/// The plainest account of a timeline: for each change that can be undone, the hash of every step of its line.
class TimelineOracle {
 public:
  explicit TimelineOracle(Sitting& sitting) : sitting_(sitting), done_{{{sitting.hash()}}} {}

  void step() {
    sitting_.step(1);
    std::vector<u64>& hashes = done_.back().hashes;
    if (step_now() == hashes.size()) hashes.push_back(sitting_.hash());
    expect_hash();
  }

  void rewind(u64 choice) {
    sitting_.rewind(choice % done_.back().hashes.size());
    EXPECT_EQ(step_now(), choice % done_.back().hashes.size());
    expect_hash();
  }

  void change(const std::function<void()>& make, bool starts_again) {
    Line line{done_.back().hashes, step_now(), starts_again};
    const auto is_edit = [](const std::pair<Line, u64>& undone) { return !undone.first.is_start; };
    for (; starts_again && std::ranges::any_of(undone_, is_edit); undone_.pop_back()) {
      done_.push_back(undone_.back().first);
      line.made_at = undone_.back().second;
    }
    make();
    line.hashes.resize(step_now());
    line.hashes.push_back(sitting_.hash());
    done_.push_back(line);
    undone_.clear();
  }

  void undo() {
    if (done_.size() == 1 || sitting_.status().past.undo.empty()) return;
    const Line line = done_.back();
    const u64 expected = line.is_start ? line.made_at : std::min(line.made_at, step_now());
    undone_.emplace_back(line, step_now());
    done_.pop_back();
    sitting_.tell("undo");
    EXPECT_EQ(step_now(), expected);
    expect_hash();
  }

  void redo() {
    if (undone_.empty()) return;
    done_.push_back(undone_.back().first);
    sitting_.tell("redo");
    EXPECT_EQ(step_now(), undone_.back().second);
    undone_.pop_back();
    expect_hash();
  }

 private:
  struct Line {
    std::vector<u64> hashes;
    u64 made_at = 0;
    bool is_start = false;
  };

  u64 step_now() const { return sitting_.status().step; }

  void expect_hash() {
    EXPECT_EQ(sitting_.hash(), done_.back().hashes.at(step_now()));
    EXPECT_EQ(sitting_.status().past.last_step, std::to_string(done_.back().hashes.size() - 1));
  }

  Sitting& sitting_;
  std::vector<Line> done_;
  /// Each with the step at which it was undone.
  std::vector<std::pair<Line, u64>> undone_;
};

TEST_F(Timeline, FollowsRandomStepsChangesRewindsAndUndosWithinItsBudget) {
  for (const u64 budget : {ample_history, u64{160'000}}) {
    std::mt19937 random(budget);
    Sitting sitting(reference_backend(), stirred_recipe(), budget);
    TimelineOracle oracle(sitting);
    int resets = 0;
    for (int turn = 0; turn < 220 && !HasFailure(); ++turn) {
      const u32 kind = random() % 20;
      const auto number = static_cast<int>(random() % 1000);
      if (kind < 6) {
        for (int i = 0; i <= number % 14; ++i) oracle.step();
      } else if (kind < 10) {
        oracle.rewind(number);
      } else if (kind < 12) {
        oracle.change([&] { sitting.edit("paint", dot_at(number % 40, number)); }, false);
      } else if (kind < 13) {
        oracle.change([&] { sitting.set("gain", std::to_string(number)); }, false);
      } else if (kind < 14 && ++resets <= 4) {
        oracle.change([&] { sitting.tell("reset"); }, true);
      } else {
        kind < 17 ? oracle.undo() : oracle.redo();
      }
      EXPECT_LE(sitting.status().past.bytes, budget) << turn;
    }
  }
}

TEST_F(Timeline, KeepsSnapshotsCloserTogetherNearThePresent) {
  constexpr u64 each = 4096;
  host::live::Shelf shelf(30 * each);
  const auto is_on_line = [](const host::live::Shelf::Mark& /*mark*/) { return true; };
  const auto take = [](const host::model::Allocator& allocate) { return host::model::Snapshot{allocate(each)}; };
  shelf.add_first({1, 0, 0}, take, is_on_line);
  for (int step = 1; step <= 1000; ++step) shelf.add_if_due({1, step, 10.0 * step}, take, is_on_line);
  const auto longest_way = [&](int first, int last) {
    i64 longest = 0;
    for (int step = first; step <= last; ++step)
      longest = std::max(longest, step - shelf.latest_before({1, step}, 0, is_on_line)->mark.step.small().value());
    return longest;
  };
  EXPECT_EQ(shelf.bytes_in_memory(), 30 * each);
  // Spread evenly, they would be 33 steps apart.
  EXPECT_LT(longest_way(950, 1000), 25);
  EXPECT_LT(longest_way(0, 1000), 200);
}

TEST_F(Timeline, AStrokeIsUndoneWholeThoughTheModelRanMeanwhile) {
  Sitting sitting(reference_backend(), stirred_recipe());
  sitting.step(2);
  const u64 before = sitting.hash();
  for (int x = 0; x < 3; ++x) {
    Json dot = dot_at(x, 7);
    dot["continues"] = x > 0;
    sitting.edit("paint", dot);
    sitting.step(1);
  }
  EXPECT_EQ(sitting.tell("changes").at("marks"), Json({2}));
  sitting.tell("undo");
  EXPECT_EQ(sitting.hash(), before);
  EXPECT_EQ(sitting.tell("history").at("steps").back(), 2);
  EXPECT_EQ(error_of([&] { sitting.tell("undo"); }), "there is nothing to undo");
  EXPECT_EQ(error_of([&] { sitting.tell("redo", {{"count", 2}}); }), "there is nothing to redo");
  EXPECT_EQ(sitting.hash(), before);
  sitting.tell("redo");
  EXPECT_EQ(sitting.tell("history").at("steps").back(), 5);
  EXPECT_EQ(error_of([&] { sitting.rewind(6); }), "this run has had the steps from 0 to 5, and not 6");
}

TEST_F(Timeline, ADrawingOutlastsResetsAndReloadsEvenWithNoRoomInMemory) {
  Sitting sitting(reference_backend(), stirred_recipe(), 1);
  sitting.step(3);
  sitting.edit("paint", dot_at(4, 500));
  const u64 drawn = sitting.hash();
  sitting.tell("undo");
  for (int i = 0; i < 10; ++i) sitting.tell("reset");
  write_file("stirred.hip",
             "dimension(3); neighbourhood E = [1]; state { boolean other; } updater { } mapper { return(0); }");
  while (sitting.status().past.undo != "reload" && sitting.status().error.empty())
    std::this_thread::sleep_for(std::chrono::duration<double>(sitting.work()));
  fs::remove("stirred.hip");
  int undos = 0;
  for (; sitting.status().past.undo != "paint"; ++undos) sitting.tell("undo");
  EXPECT_EQ(sitting.hash(), drawn);
  // Runs that nobody changed are forgotten, but for the latest.
  EXPECT_EQ(undos, 5);
}

TEST_F(Timeline, SaysSoWhenARunCannotBeKeptAndRunsOn) {
  const ScopedVariable folder("TMPDIR", "/nowhere");
  Sitting sitting(reference_backend(), stirred_recipe(), 1);
  EXPECT_TRUE(
      contains(sitting.status().warning, "no way back to the start of this run: cannot create a folder in /nowhere"));
  sitting.step(2);
  EXPECT_EQ(error_of([&] { sitting.rewind(1); }), "there was no room for a snapshot from before that step");
  EXPECT_EQ(sitting.status().step, 2);
}

TEST_F(Timeline, GoesBackFromAConditionThatWasMet) {
  host::live::Recipe recipe = stirred_recipe();
  recipe.request.until = {{"--until", "step == 4"}};
  Sitting sitting(reference_backend(), recipe);
  for (int round = 0; round < 2; ++round) {
    sitting.step(9);
    EXPECT_TRUE(sitting.status().finished);
    EXPECT_EQ(sitting.status().step, 4);
    sitting.rewind(1);
    EXPECT_FALSE(sitting.status().finished);
  }
}

TEST_F(Timeline, ALineOfCellsShowsItsEarlierRowsAgain) {
  Sitting sitting(reference_backend(),
                  {source_folder / "examples/hipster/elementary.hip", {}, {.settings = {{"width", "48"}}}});
  const auto picture = [&] {
    std::vector<u32> pixels(48UL * 36);
    sitting.draw({0, 36, 1, 48, 36}, {}, {pixels.data()});
    return pixels;
  };
  sitting.step(900);
  const std::vector<u32> then = picture();
  sitting.step(900);
  sitting.rewind(900);
  EXPECT_EQ(picture(), then);
}

TEST_F(Timeline, ReachesStepsPast64Bits) {
  write_file("old.rle", "#CXRLE Gen=100000000000000000000\nbo$2bo$3o!");
  Sitting sitting(reference_backend(), {"old.rle"});
  sitting.step(5);
  const u64 then = sitting.hash();
  sitting.step(5);
  sitting.tell("rewind", {{"step", "100000000000000000005"}});
  EXPECT_EQ(sitting.hash(), then);
}

TEST_F(Timeline, BringsBackACritterWorldThatWasMadeAnew) {
  Sitting sitting(cpu_backend(), {source_folder / "examples/critters/meadow.world"});
  sitting.step(20);
  const u64 then = sitting.hash();
  sitting.edit("randomise", {{"seed", 5}, {"cols", 20}, {"rows", 30}});
  sitting.step(3);
  EXPECT_EQ(sitting.status().past.last_step, "3");
  sitting.tell("undo");
  EXPECT_EQ(sitting.hash(), then);
}

}  // namespace
}  // namespace biota::tests
