// Sweeps, and batches of genomes, choose their device by the clock too.
#include <random>
#include <thread>

#include "host/evolu/evaluator.hpp"
#include "host/sweep/scheduler.hpp"
#include "host/sweep/sweep.hpp"
#include "tests/support/evolu.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/tuning.hpp"

namespace biota::tests {
namespace {

class TunedCampaign : public ::testing::Test {
 protected:
  /// `auto` on one thread, by a clock that goes on by `each_look` whenever it is read, or by `each_look_on_gpu` if the
  /// GPU has been at work.
  static host::device::BackendOptions timed_options(double each_look, double each_look_on_gpu) {
    host::device::BackendOptions options{"auto", {1}};
    options.tuning.least_gpu_threads = 64;
    struct Time {
      std::mutex mutex;
      double seconds = 0;
      u64 launches = 0;
    };
    options.tuning.clock = [=, time = std::make_shared<Time>()] {
      const std::lock_guard lock(time->mutex);
      const u64 launches = simulator_counters().launches;
      return time->seconds += std::exchange(time->launches, launches) == launches ? each_look : each_look_on_gpu;
    };
    return options;
  }

  FreshFindings findings_;
  ScopedVariable driver_{"BIOTA_CUDA_DRIVER", simulated_driver};
  ScopedVariable architecture_{"BIOTA_SIM_ARCH", "85"};
};

/// A sweep whose workers on the CPU wait, after their first run, until the GPU has been given a later one.
class HeldUp final : public host::sweep::Campaign {
 public:
  explicit HeldUp(const host::sweep::Sweep& sweep) : sweep_(sweep) {}

  u64 size() const override { return sweep_.size(); }
  std::string identity() const override { return sweep_.identity(); }
  std::shared_ptr<host::model::Simulation> open_sample(const host::device::Backend& backend) const override {
    return sweep_.open_sample(backend);
  }
  std::unique_ptr<host::sweep::Runner> runner(const host::device::Backend& backend) const override {
    return std::make_unique<Waiting>(*this, backend);
  }

 private:
  class Waiting final : public host::sweep::Runner {
   public:
    Waiting(const HeldUp& campaign, const host::device::Backend& backend)
        : campaign_(campaign), is_on_gpu_(backend.name() == "cuda"), inner_(campaign.sweep_.runner(backend)) {}

    std::vector<host::sweep::Result> run(std::span<const u64> indices, const std::atomic<bool>& stop,
                                         host::sweep::Effort& effort) override {
      if (is_on_gpu_ && indices[0] > 0) campaign_.has_changed_hands_ = true;
      for (int waits = 0; indices[0] > 0 && !campaign_.has_changed_hands_ && waits < 6000; ++waits)
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
      return inner_->run(indices, stop, effort);
    }

   private:
    const HeldUp& campaign_;
    bool is_on_gpu_;
    std::unique_ptr<Runner> inner_;
  };

  const host::sweep::Sweep& sweep_;
  mutable std::atomic<bool> has_changed_hands_ = false;
};

TEST_F(TunedCampaign, ALongSweepIsHandedToTheGpuOnlyIfThatIsFasterAndTheNextStartsThere) {
  const host::sweep::Sweep sweep({.file = source_folder / "examples/hipster/gray_scott.hip",
                                  .parameters = {{"width", {"20"}}, {"height", {"12"}}},
                                  .seeds = 8,
                                  .steps = 3});
  for (const bool gpu_is_faster : {true, false}) {
    const FreshFindings findings;
    std::atomic<bool> is_on_gpu = false;
    host::sweep::Machines timed{timed_options(0, 0)};
    double seconds = 0;
    // Time passes only where the test says, but for the laps on the GPU.
    timed.options.tuning.clock = [&, mutex = std::make_shared<std::mutex>()] {
      const std::lock_guard lock(*mutex);
      return seconds += is_on_gpu ? 1e-6 : 0;
    };
    host::sweep::BackendChooser chooser(sweep, timed, sweep.size());
    ASSERT_EQ(chooser.first_backends().at(0).name(), "cpu");

    const std::atomic<bool> stop = false;
    seconds += 0.1;
    EXPECT_TRUE(chooser.faster_backends(1, 1, stop).empty()) << "it is too soon to tell";
    seconds += 10;
    EXPECT_TRUE(chooser.faster_backends(7, 1, stop).empty()) << "it is nearly over";
    is_on_gpu = true;
    const host::sweep::Backends backends = chooser.faster_backends(1, gpu_is_faster ? 1 : u64{1} << 60, stop);
    EXPECT_EQ(backends.size(), gpu_is_faster ? 8 : 0);
    EXPECT_EQ(host::sweep::BackendChooser(sweep, timed, sweep.size()).first_backends().at(0).name(),
              gpu_is_faster ? "cuda" : "cpu");
  }
}

TEST_F(TunedCampaign, ASweepThatChangesHandsGivesTheRowsOfOneThatDoesNot) {
  const host::sweep::Sweep sweep({.file = source_folder / "examples/hipster/gray_scott.hip",
                                  .parameters = {{"width", {"20"}}, {"height", {"12"}}},
                                  .seeds = 40,
                                  .steps = 3});
  const auto rows = [&](const host::sweep::Campaign& campaign, const host::device::BackendOptions& options) {
    host::sweep::Journal journal(std::nullopt, campaign, false);
    const host::sweep::Effort effort =
        lead_campaign(campaign, journal, {options}, [](const auto& /*effort*/) { return true; });
    std::string text;
    journal.visit([&](const host::sweep::Result& result) { encode(result, text); });
    return std::pair(text, effort.runs_on_gpu);
  };
  // A minute passes on the CPU, and then next to no time.
  host::device::BackendOptions options = timed_options(0, 0);
  options.tuning.clock = [looks = std::make_shared<std::atomic<int>>()] {
    const int look = (*looks)++;
    return look == 0 ? 0 : 60 + 1e-6 * look;
  };
  const auto [changed, on_gpu] = rows(HeldUp(sweep), options);
  EXPECT_GT(on_gpu, 0);
  EXPECT_LT(on_gpu, sweep.size());
  EXPECT_TRUE(changed == rows(sweep, {"reference"}).first);
}

TEST_F(TunedCampaign, ABatchOfGenomesMovesWithTheReferencesScores) {
  std::mt19937 random(5);
  const dsl::evolu::Tests tests = random_tests(random, 2, 5);
  std::vector<host::evolu::Genome> genomes(70);
  for (host::evolu::Genome& genome : genomes) genome = lively_genome(random, 40);
  const std::vector<i64> right = host::evolu::Evaluator(two_by_two(), tests, {}).score(genomes);

  host::evolu::Evaluator tuned(two_by_two(), tests, host::device::open_backend(timed_options(1, 0.06), {}));
  for (int batch = 0; batch < 40; ++batch) ASSERT_EQ(tuned.score(genomes), right);
  const u64 launches = simulator_counters().launches;
  EXPECT_EQ(tuned.score(genomes), right);
  EXPECT_GT(simulator_counters().launches, launches);
}

}  // namespace
}  // namespace biota::tests
