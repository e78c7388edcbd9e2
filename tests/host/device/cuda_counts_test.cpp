// What makes a GPU lose, counted on the simulated device: waits, idle lanes, scattered reads, stacks and long threads.
#include "tests/support/simulanka.hpp"
#include "tests/support/step_counts.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

const fs::path counted_examples = source_folder / "examples";
const fs::path counted_workloads = source_folder / "tests/bench/workloads";

TEST(CudaCounts, ASimulankaGenerationWaitsAtMostThreeTimesEvenIfItPrintsAndSetsARecord) {
  const ScratchFolder scratch;
  write_file("talks.sim", SimParts{.fitness = "print(p); return p;",
                                   .mutate = "mutation: { p = p + 1; }",
                                   .evolve = "generations: 9, instances: 50"}
                              .text());
  EXPECT_LE(count_steps("talks.sim", {}, 3).waits, 3);
  EXPECT_LE(count_steps(counted_workloads / "herd.sim", {{"instances", "4"}, {"steps", "3"}}, 3).waits, 3);
  EXPECT_LE(count_steps(counted_workloads / "crowd.sim", {{"walkers", "200"}}, 2).waits, 3);
}

TEST(CudaCounts, WorldsThatHaveAThreadEachAreReadTogether) {
  const StepCounts maze = count_steps(counted_examples / "simulanka/maze.sim", {{"instances", "32"}}, 1);
  EXPECT_LE(maze.waits, 3);
  // One world after another, nearly every lane would have a sector to itself.
  EXPECT_LE(maze.sectors_of_request, 18);
}

TEST(CudaCounts, MostLanesWorkOnInterpretedCrittersAndGenomes) {
  EXPECT_GE(count_steps(counted_examples / "critters/meadow.world", {}, 20).lanes, 14);
  EXPECT_GE(count_steps(counted_examples / "evolu/modulo_3.toml", {{"population", "256"}}, 1).lanes, 18);
}

TEST(CudaStacks, TheLongestGenomesRunOnAGpuThatCouldNotGiveEveryThreadTheirArrays) {
  // 196,608 threads of 117 KB would be 23 GB.
  const ScopedVariable processors("BIOTA_SIM_PROCESSORS", "128");
  const ScopedVariable memory("BIOTA_SIM_MEMORY", "200000000");
  const fs::path task = counted_examples / "evolu/lock.toml";
  expect_agreement(
      [&](const BackendCase& backend) {
        return backend.run(task, {{{"population", "70"}, {"max_length", "4096"}}});
      },
      {2}, {simulated_backend()});
}

TEST(CudaStacks, AreCountedBeforeAKernelIsLaunched) {
  const ScopedVariable memory("BIOTA_SIM_MEMORY", "20000000");
  const std::shared_ptr<host::device::Device> gpu = simulated_backend("forward", true).open().device;
  const auto with_stack = [&](int ints) {
    gpu->compile(fmt::format(R"(extern "C" __global__ void deep(int* data) {{
      volatile int values[{}]; values[data[0]] = 1; data[1] = values[data[2]]; }})",
                             ints));
  };
  EXPECT_TRUE(contains(error_of([&] { with_stack(4000); }), "the stack of the kernel deep needs"));
  // 3,072 threads, each with 4,000 bytes where the driver had 1,024.
  with_stack(1000);
  EXPECT_EQ(error_of([&] { gpu->require_memory(20e6 - 3072 * 2976, "this"); }), "no error");
  EXPECT_TRUE(contains(error_of([&] { gpu->require_memory(20e6 - 3072 * 2975, "this"); }), "this needs"));
}

TEST(CudaOccupancy, AKernelWithManyRegistersHasFewerThreadsResident) {
  const std::shared_ptr<host::device::Device> gpu = simulated_backend("forward", true).open().device;
  const auto module = gpu->compile(R"(
    extern "C" __global__ void light() {}
    extern "C" __global__ void __launch_bounds__(128, 1) heavy(volatile int* data) {
      int values[200];
      for (int i = 0; i < 200; ++i) values[i] = data[i];
      __syncthreads();
      for (int i = 0; i < 200; ++i) data[i] = values[199 - i];
    })");
  // Two multiprocessors, each of 1,536 threads and 65,536 registers.
  EXPECT_EQ(module->kernel("light", 128).resident_indices, 2 * 1536);
  EXPECT_EQ(module->kernel("heavy", 128).resident_indices, 2 * 256);
}

/// Each of these has a thread that would run for well over the watchdog's 200,000 instructions.
class UnderAWatchdog : public ::testing::Test {
 protected:
  static void expect_to_finish(const fs::path& file, const host::model::Request& request) {
    expect_agreement([&](const BackendCase& backend) { return backend.run(file, request); }, {2},
                     {simulated_backend()});
  }

  ScratchFolder scratch_;
  ScopedVariable watchdog_{"BIOTA_SIM_WATCHDOG", "200000"};
};

TEST_F(UnderAWatchdog, ALargeWorldIsFoundedIndexedBredAndRun) {
  for (const char* threading : {"world", "individual"})
    expect_to_finish(counted_workloads / "crowd.sim",
                     {{{"walkers", "9000"}, {"steps", "2"}}, 1, {{"thread-per", threading}}});
}

TEST_F(UnderAWatchdog, OneLongLoopIsTakenInPieces) {
  write_file("long.sim", SimParts{.fitness = "l = [1]; while (len(l) < 9000) { push(l, random(0, 9)); } s = 0;"
                                             "for a in [1, 2, 3] { for v in l { s = s * 3 + v * a; } } return s;",
                                  .evolve = "generations: 2, instances: 3"}
                             .text());
  expect_to_finish("long.sim", {});
}

TEST_F(UnderAWatchdog, AQueueOfCrittersWalksInOrderOrInParallel) {
  write_file("walker.txt", "1 = 1 --> forward;");
  std::string world = "size 1 1700\n";
  for (int row = 1499; row >= 0; --row) world += fmt::format("critter walker.txt 0 {} 0\n", row);
  write_file("queue.world", world);
  for (const char* turns : {"in-order", "parallel"}) expect_to_finish("queue.world", {.options = {{"turns", turns}}});
}

}  // namespace
}  // namespace biota::tests
