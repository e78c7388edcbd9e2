// The tuner follows a clock that the tests control, and whatever it chooses gives the reference's result.
#include "host/model/inspector.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/tuning.hpp"

namespace biota::tests {
namespace {

using host::tuning::Knob;
using host::tuning::Placement;

struct TunedExample {
  std::string name;
  std::string file;
  host::model::Request request;
  /// The back end on which its plans are tried, and the knobs that must then have a choice.
  std::string backend;
  std::set<std::string> knobs;

  fs::path path() const { return source_folder / "examples" / file; }
  friend std::ostream& operator<<(std::ostream& out, const TunedExample& example) { return out << example.name; }
};

std::string name_of_example(const ::testing::TestParamInfo<TunedExample>& info) { return info.param.name; }

const host::model::Request small_grid{{{"width", "70"}, {"height", "130"}}};
const host::model::Request tiny_grid{{{"width", "70"}, {"height", "40"}}};
const fs::path tuned_life = source_folder / "examples/hipster/life.hip";

/// The reference's fingerprint at any step.
class ReferenceHistory {
 public:
  explicit ReferenceHistory(const TunedExample& example) : example_(example) {}

  std::string at(u64 step) {
    if (!simulation_ || simulation_->step() > step)
      simulation_ = reference_backend().run(example_.path(), example_.request);
    simulation_->advance(step - simulation_->step());
    return fingerprint(*simulation_);
  }

 private:
  const TunedExample& example_;
  std::unique_ptr<host::model::Simulation> simulation_;
};

std::string chosen(host::model::Simulation& simulation, const std::string& knob) {
  for (const auto& [name, value] : simulation.tuner().decision().choices) {
    if (name == knob) return value;
  }
  return "";
}

class EachPlan : public ::testing::TestWithParam<TunedExample> {};
INSTANTIATE_TEST_SUITE_P(
    Of, EachPlan, ::testing::ValuesIn([] {
      std::vector<TunedExample> all{
          {"planes", "hipster/life.hip", small_grid, "cpu", {"threads", "generations", "tile"}},
          {"arrays",
           "hipster/gray_scott.hip",
           {{{"width", "1100"}, {"height", "3"}}},
           "cpu",
           {"threads", "generations", "tile"}},
          {"critters",
           "critters/grazer.critter",
           {.options = {{"size", "200x200"},
                        {"populate", source_folder / "examples/critters/runner.critter:9000"},
                        {"compatible", ""}}},
           "cpu",
           {"threads", "turns"}},
          {"simulanka", "simulanka/tutorial.sim", {{{"instances", "6"}}}, "cpu", {"threads", "thread-per"}}};
      if (BIOTA_HAS_CUDA == 0) return all;
      all.insert(all.end(),
                 {{"planes_on_cuda", "hipster/life.hip", small_grid, "cuda", {"block", "generations", "tile"}},
                  {"arrays_on_cuda",
                   "hipster/gray_scott.hip",
                   {{{"width", "40"}, {"height", "12"}}},
                   "cuda",
                   {"block", "generations", "tile"}},
                  {"critters_on_cuda",
                   "critters/grazer.critter",
                   {.options = {{"size", "12x16"}}},
                   "cuda",
                   {"block", "turns"}},
                  {"simulanka_on_cuda",
                   "simulanka/tutorial.sim",
                   {{{"instances", "30"}, {"steps", "3"}}},
                   "cuda",
                   {"block", "thread-per"}}});
      return all;
    }()),
    name_of_example);

TEST_P(EachPlan, IsChosenInMidRunWhenItIsTheFastest) {
  const TunedExample& example = GetParam();
  const BackendCase backend{"timed", {example.backend, {4}}};
  const auto knobs_at_first = [&] {
    const FreshFindings findings;
    return TimedModel(backend, example.path(), example.request, [](const Placement&) { return 1.0; })
        ->tunable()
        ->knobs();
  };
  ReferenceHistory reference(example);
  std::set<std::string> open_knobs;
  for (const Knob& knob : knobs_at_first()) {
    for (const std::string& value : knob.alternatives) {
      open_knobs.insert(knob.name);
      const FreshFindings findings;
      TimedModel model(backend, example.path(), example.request, [&](const Placement& placement) {
        return placement.choices.empty() ? 0.4 : placement.choices == Settings{{knob.name, value}} ? 0.1 : 4;
      });
      int trials = 0;
      ASSERT_TRUE(model.advance_until([&] {
        const bool has_ended_one = std::exchange(trials, model->tuner().decision().trials) < trials;
        return has_ended_one && chosen(*model, knob.name) == value;
      })) << knob.name
          << " " << value;
      model->advance(1);
      EXPECT_EQ(fingerprint(*model), reference.at(model->step())) << knob.name << " " << value;
    }
  }
  EXPECT_TRUE(std::ranges::includes(open_knobs, example.knobs)) << ::testing::PrintToString(open_knobs);
}

class Tuning : public ::testing::Test {
 protected:
  static double one_thread_is_faster(const Placement& placement) {
    return placement.choice("threads") == "1" ? 0.001 : 0.01;
  }

  /// As `biota run` takes them.
  static void run_for(TimedModel& model, u64 steps) {
    model->tuner().expect_last(steps);
    for (u64 done = 0; done < steps; done += 16) model->advance(16);
  }

  FreshFindings findings_;
};

TEST_F(Tuning, CutsALargeGridIntoOtherBands) {
  const host::model::Request large{{{"width", "3000"}, {"height", "7000"}}};
  TimedModel model(cpu_backend(4), tuned_life, large, [](const Placement&) { return 1.0; });
  const auto plain = cpu_backend().run(tuned_life, large);
  const Knob bands = model->tunable()->knobs().back();
  ASSERT_EQ(bands.name, "bands");
  ASSERT_FALSE(bands.alternatives.empty());
  for (const std::string& value : bands.alternatives) {
    model->tunable()->move_to({model->tunable()->placement().device, {{"bands", value}}});
    model->advance(40);
    plain->advance(40);
    EXPECT_EQ(model->hash(), plain->hash()) << value;
  }
}

TEST(TuningTrial, IsNotWonByOneLuckyLapButIsByASmallSteadyGain) {
  using host::tuning::Trial;
  const auto winner = [](const std::vector<u64>& challengers_updates) {
    Trial trial({}, {});
    for (const u64 updates : challengers_updates) {
      for (const Trial::Side side : {Trial::incumbent, Trial::challenger}) {
        trial.hand_to(side);
        while (!trial.add({1, side == Trial::incumbent ? 100 : updates, 0.03})) {
        }
      }
      if (trial.winner()) break;
    }
    return trial.winner();
  };
  EXPECT_EQ(winner({95, 160, 95, 95, 95, 95, 95, 95, 95, 95}), Trial::incumbent);
  EXPECT_EQ(winner({105, 105, 70, 105, 105}), Trial::challenger);
  EXPECT_EQ(winner({102, 102, 102, 102, 102}), Trial::incumbent);
}

TEST_F(Tuning, SkipsTheSameCellsInTheDeepestPassesAndTheNarrowestTiles) {
  const fs::path acorn = source_folder / "examples/patterns/acorn.rle";
  const auto moved = cpu_backend().run(acorn, {.options = {{"algorithm", "dense"}}});
  const auto plain = cpu_backend().run(acorn);
  for (const Settings& choices :
       {Settings{{"generations", "64"}}, Settings{{"generations", "3"}, {"tile", "narrow"}}, Settings{}}) {
    moved->tunable()->move_to({moved->tunable()->placement().device, choices});
    moved->advance(1777);
    plain->advance(1777);
    EXPECT_EQ(moved->hash(), plain->hash());
  }
  // The acorn settles at generation 5,206.
  EXPECT_EQ(number_named(moved->statistics(), "population"), 633);
}

TEST_F(Tuning, LeavesAShortRunAlone) {
  TimedModel model(cpu_backend(), tuned_life, tiny_grid, one_thread_is_faster);
  run_for(model, 192);
  EXPECT_NEAR(model.seconds(), 1.92, 1e-9);
  EXPECT_EQ(model->tuner().decision().basis, "default");
}

TEST_F(Tuning, TakesManyShortCallsForOneLongRun) {
  TimedModel model(cpu_backend(), tuned_life, tiny_grid, one_thread_is_faster);
  for (int call = 0; call < 60; ++call) {
    model->tuner().expect(16);
    model->advance(16);
  }
  EXPECT_EQ(chosen(*model, "threads"), "1");
}

TEST_F(Tuning, CanBeTurnedOffAndThenIgnoresWhatWasFound) {
  TimedModel tuned(cpu_backend(), tuned_life, tiny_grid, one_thread_is_faster);
  run_for(tuned, 960);
  EXPECT_EQ(chosen(*tuned, "threads"), "1");

  BackendCase off = cpu_backend();
  off.options.tuning.is_on = false;
  TimedModel untuned(off, tuned_life, tiny_grid, one_thread_is_faster);
  run_for(untuned, 960);
  EXPECT_EQ(chosen(*untuned, "threads"), "2");
  EXPECT_EQ(untuned->tuner().decision().basis, "default");
}

TEST_F(Tuning, CostsAtMostATenthOfARunEvenIfEveryOtherChoiceIsFarSlower) {
  for (const u64 steps : {320, 1600, 16000}) {
    const FreshFindings findings;
    TimedModel model(cpu_backend(4), tuned_life, tiny_grid,
                     [](const Placement& placement) { return placement.choices.empty() ? 0.01 : 0.03; });
    run_for(model, steps);
    EXPECT_GT(model->tuner().decision().trials, 0) << steps;
    EXPECT_LE(model.seconds(), 1.1 * 0.01 * static_cast<double>(steps)) << steps;
    EXPECT_EQ(chosen(*model, "threads"), "4") << steps;
  }
}

TEST_F(Tuning, RemembersAWinnerForTheSameKernelSizeClassAndDevice) {
  TimedModel first(cpu_backend(), tuned_life, tiny_grid, one_thread_is_faster);
  run_for(first, 960);
  EXPECT_EQ(first->tuner().decision().basis, "measured");

  const auto starts_with_one_thread = [&](int threads, const fs::path& file, const std::string& width) {
    const TimedModel later(cpu_backend(threads), file, {{{"width", width}, {"height", "40"}}}, one_thread_is_faster);
    const bool is_remembered = later->tuner().decision().basis == "remembered";
    EXPECT_EQ(is_remembered, chosen(*later, "threads") == "1");
    return is_remembered;
  };
  EXPECT_TRUE(starts_with_one_thread(2, tuned_life, "80"));
  EXPECT_FALSE(starts_with_one_thread(2, tuned_life, "400"));
  EXPECT_FALSE(starts_with_one_thread(3, tuned_life, "70"));
  EXPECT_FALSE(starts_with_one_thread(2, source_folder / "examples/hipster/brians_brain.hip", "70"));
}

TEST_F(Tuning, UndoesAWinThatCameOfABusySpell) {
  bool is_busy = true;
  TimedModel model(cpu_backend(), tuned_life, tiny_grid, [&](const Placement& placement) {
    return placement.choice("threads") == "1" ? 0.02 : is_busy ? 0.04 : 0.01;
  });
  ASSERT_TRUE(model.advance_until([&] { return model->tuner().decision().trials == 1; }));
  EXPECT_EQ(chosen(*model, "threads"), "1");
  is_busy = false;
  ASSERT_TRUE(model.advance_until([&] { return model->tuner().decision().trials == 2; }));
  EXPECT_EQ(chosen(*model, "threads"), "2");
}

TEST_F(Tuning, IsNotMisledByStepsThatKeepGettingCheaper) {
  double cost = 0.02;
  TimedModel model(cpu_backend(), tuned_life, tiny_grid, [&](const Placement&) { return cost *= 0.98; });
  ASSERT_TRUE(model.advance_until([&] { return model->tuner().decision().trials > 0; }));
  EXPECT_EQ(chosen(*model, "threads"), "2");
}

TEST_F(Tuning, RemembersNothingOnceARunIsUnlikeItsStart) {
  double share_awake = 1;
  TimedModel settling(cpu_backend(), tuned_life, tiny_grid,
                      [&](const Placement& placement) { return share_awake * one_thread_is_faster(placement); });
  for (int call = 0; call < 8; ++call) settling->advance(8);
  share_awake = 0.1;
  ASSERT_TRUE(settling.advance_until([&] { return settling->tuner().decision().trials > 0; }));
  EXPECT_EQ(chosen(*settling, "threads"), "1");
  EXPECT_EQ(TimedModel(cpu_backend(), tuned_life, tiny_grid, one_thread_is_faster)->tuner().decision().basis,
            "default");
}

TEST_F(Tuning, RemembersNothingOfStepsThatAreTakenOneAtATime) {
  TimedModel watched(cpu_backend(), tuned_life, tiny_grid, one_thread_is_faster);
  for (int step = 0; step < 960; ++step) watched->advance(1);
  EXPECT_EQ(chosen(*watched, "threads"), "1");
  EXPECT_EQ(TimedModel(cpu_backend(), tuned_life, tiny_grid, one_thread_is_faster)->tuner().decision().basis,
            "default");
}

#if BIOTA_HAS_CUDA

TimedModel::Cost favouring(std::string_view device) {
  return [device](const Placement& placement) { return placement.device->name() == device ? 0.5 : 5.0; };
}

BackendCase automatic_backend() { return {"auto", {"auto", {1}}}; }

class EitherDevice : public ::testing::TestWithParam<TunedExample> {
  FreshFindings findings_;
};
INSTANTIATE_TEST_SUITE_P(
    For, EitherDevice,
    ::testing::Values(TunedExample{"planes", "hipster/wireworld.hip"},
                      TunedExample{"arrays", "hipster/forest_fire.hip", tiny_grid},
                      TunedExample{"pattern", "patterns/acorn.rle", {.options = {{"algorithm", "dense"}}}},
                      TunedExample{"critters", "critters/meadow.world"},
                      TunedExample{
                          "simulanka", "simulanka/maze.sim", {{{"instances", "6"}, {"width", "5"}, {"height", "5"}}}},
                      TunedExample{"evolu", "evolu/modulo_3.toml", {{{"population", "40"}}}}),
    name_of_example);

TEST_P(EitherDevice, WinsWhenItIsTheFasterAndIsWhereTheNextRunStarts) {
  const TunedExample& example = GetParam();
  ReferenceHistory reference(example);
  for (const std::string_view faster : {"cuda", "cpu"}) {
    const FreshFindings findings;
    TimedModel model(automatic_backend(), example.path(), example.request, favouring(faster));
    EXPECT_EQ(model->backend(), "cpu");
    const u64 launches = simulator_counters().launches;
    ASSERT_TRUE(model.advance_until([&] { return model->tuner().decision().trials > 0; }));
    EXPECT_GT(simulator_counters().launches, launches + 1) << "the check on first use takes one";
    EXPECT_EQ(model->backend(), faster);
    EXPECT_EQ(fingerprint(*model), reference.at(model->step()));
    model->advance(2);
    EXPECT_EQ(fingerprint(*model), reference.at(model->step()));
    EXPECT_EQ(model.warnings(), "");
    EXPECT_EQ(TimedModel(automatic_backend(), example.path(), example.request, favouring(faster))->backend(), faster);
  }
}

TEST_F(Tuning, AMovedSimulankaRunSavesTheSameCheckpoint) {
  const ScratchFolder scratch;
  const fs::path file = source_folder / "examples/simulanka/maze.sim";
  const host::model::Request request{{{"instances", "6"}, {"width", "5"}, {"height", "5"}}};
  TimedModel model(automatic_backend(), file, request, favouring("cuda"));
  const auto reference = reference_backend().run(file, request);
  model->advance(3);
  reference->advance(3);
  model->tunable()->move_to({model->tunable()->backend().gpu->open()});
  save_checkpoint(*model, "moved.biota");
  save_checkpoint(*reference, "reference.biota");
  EXPECT_TRUE(read_file("moved.biota") == read_file("reference.biota"));
}

TEST_F(Tuning, MovesAPopulationOnceItHasGrownToFillAGpu) {
  BackendCase backend = automatic_backend();
  backend.options.tuning.least_gpu_threads = 420;
  const TunedExample meadow{"meadow", "critters/meadow.world"};
  TimedModel model(backend, meadow.path(), {}, favouring("cuda"));
  const auto population = [&] { return number_named(model->statistics(), "population"); };
  ASSERT_LT(population(), 420);
  ASSERT_TRUE(model.advance_until([&] { return population() >= 420 || model->backend() == "cuda"; }));
  EXPECT_EQ(model->backend(), "cpu");
  ASSERT_TRUE(model.advance_until([&] { return model->backend() == "cuda"; }));
  model->advance(3);
  EXPECT_EQ(fingerprint(*model), ReferenceHistory(meadow).at(model->step()));
}

TEST_F(Tuning, StaysOnTheCpuWithAWarningIfTheGpuFailsOrLacksTheMemory) {
  const TunedExample life{"life", "hipster/life.hip", tiny_grid};
  for (const auto& [name, value, message] :
       {std::tuple("BIOTA_SIM_CORRUPT", "1", "not using the GPU: the GPU failed its check"),
        std::tuple("BIOTA_SIM_FAIL", "cuMemAlloc:8:2", "not using the GPU: CUDA failed while allocating")}) {
    const FreshFindings findings;
    const ScopedVariable trouble(name, value);
    TimedModel model(automatic_backend(), life.path(), life.request, favouring("cuda"));
    ASSERT_TRUE(model.advance_until([&] { return !model.warnings().empty(); })) << name;
    model->advance(9);
    EXPECT_TRUE(contains(model.warnings(), message));
    EXPECT_EQ(model->backend(), "cpu");
    EXPECT_EQ(fingerprint(*model), ReferenceHistory(life).at(model->step()));
  }
}

TEST_F(Tuning, AWatcherSeesTheSamePictureAfterAMoveEvenOnTheOldDevicesSurface) {
  TimedModel model(automatic_backend(), tuned_life, small_grid, favouring("cpu"));
  const kernels::Viewport far_out{0, 130, 8, 9, 17};
  const std::shared_ptr<host::device::Device> gpu = model->tunable()->backend().gpu->open();
  const host::device::Buffer surface = gpu->allocate(sizeof(u32) * 9 * 17);
  const auto picture = [&] {
    model->inspector().draw(far_out, host::model::Json(), {surface.as<u32>(), gpu.get()});
    return gpu->fetch(surface.as<u32>(), u64{9} * 17);
  };
  const std::vector<u32> on_cpu = picture();
  EXPECT_NE(std::ranges::min(on_cpu), std::ranges::max(on_cpu));
  model->tunable()->move_to({gpu});
  EXPECT_EQ(picture(), on_cpu);
}

TEST_F(Tuning, ByTheRealClockPassesOverTheSimulatedDevice) {
  const ScopedVariable driver("BIOTA_CUDA_DRIVER", simulated_driver);
  const host::model::Request large{{{"width", "2048"}, {"height", "2048"}}};
  const auto model = host::languages::ModelFile(tuned_life).open(large, host::device::open_backend({}, {}));
  const u64 launches = simulator_counters().launches;
  model->tuner().expect(u64{1} << 40);
  while (model->tuner().decision().trials == 0) model->advance(256);
  EXPECT_GT(simulator_counters().launches, launches + 1);
  EXPECT_EQ(model->backend(), "cpu");

  const auto plain = cpu_backend().run(tuned_life, large);
  plain->advance(model->step());
  EXPECT_EQ(model->hash(), plain->hash());
}

#endif

}  // namespace
}  // namespace biota::tests
