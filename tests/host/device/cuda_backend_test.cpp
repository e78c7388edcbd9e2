// The CUDA back end on the simulated device, and its kernels as cubins.
#include <dlfcn.h>
#include <sys/auxv.h>

#include <fstream>

#include "tests/support/command_line.hpp"
#include "tests/support/cubin.hpp"
#include "tests/support/hipster.hpp"
#include "tests/support/tuning.hpp"

namespace biota::tests {
namespace {

const fs::path life = source_folder / "tests/bench/workloads/life.hip";

std::string cuda_source(const fs::path& path) {
  const host::languages::ModelFile file(path);
  return file.language().emit(file.source(), {}, Target::cuda(), cpu_backend().open().host.get());
}

class ExampleCubins : public ::testing::TestWithParam<fs::path> {};
INSTANTIATE_TEST_SUITE_P(File, ExampleCubins, ::testing::ValuesIn(files_in(source_folder / "examples/hipster")),
                         stem_name);

TEST_P(ExampleCubins, UseNoLocalMemoryOnAnyArchitecture) {
  const std::string source = cuda_source(GetParam());
  for (const int architecture : {75, 86, 90, 120}) {
    const auto kernels = kernel_facts(host::device::compile_cuda(source, architecture, {}));
    ASSERT_TRUE(kernels.contains("advance_kernel"));
    for (const auto& [name, facts] : kernels) {
      EXPECT_GT(facts.registers, 0) << name;
      EXPECT_EQ(facts.spilled_bytes + facts.stack_bytes, 0) << name << " on sm_" << architecture;
    }
  }
}

TEST(KernelFacts, ShowASpillAndAStackWhereThereMustBeOne) {
  // A block of 1,024 threads leaves each 64 registers, and all 100 values are live across the barrier.
  const auto kernels = kernel_facts(host::device::compile_cuda(R"(
    extern "C" __global__ void __launch_bounds__(1024) crowded(volatile int* data) {
      int values[100];
      for (int i = 0; i < 100; ++i) values[i] = data[i];
      __syncthreads();
      for (int i = 0; i < 100; ++i) data[i] = values[99 - i];
    }
    extern "C" __global__ void indexed(volatile int* data) {
      volatile int values[500];
      values[data[0]] = 1;
      data[1] = values[data[2]];
    })",
                                                               86, {}));
  EXPECT_LE(kernels.at("crowded").registers, 64);
  EXPECT_GE(kernels.at("crowded").spilled_bytes, 4 * (100 - 64));
  EXPECT_EQ(kernels.at("indexed").stack_bytes, 2000);
  EXPECT_EQ(kernels.at("indexed").spilled_bytes, 0);
}

class AgentCubins : public ::testing::TestWithParam<fs::path> {};
INSTANTIATE_TEST_SUITE_P(File, AgentCubins,
                         ::testing::Values("critters/meadow.world", "simulanka/maze.sim", "evolu/modulo_3.toml"),
                         stem_name);

TEST_P(AgentCubins, DoNotSpillAndHaveSmallStacks) {
  const std::string source = cuda_source(source_folder / "examples" / GetParam());
  for (const auto& [name, facts] : kernel_facts(host::device::compile_cuda(source, 86, {}))) {
    EXPECT_EQ(facts.spilled_bytes, 0) << name;
    // A driver reserves this much for every thread anyway. The one thread that follows chains smells by itself.
    EXPECT_LE(facts.stack_bytes, name == "follow_chains_kernel" ? 2200 : 1024) << name;
  }
}

TEST(CudaLife, TakesAtMostSixteenInstructionsAWordAndEightGenerationsALaunch) {
  const std::string source = cuda_source(life);
  EXPECT_GE(rule_constant(source, "depth"), 8);
  for (const int architecture : {75, 86, 90, 120}) {
    const double instructions = instructions_per_word(source, host::device::compile_cuda(source, architecture, {}));
    EXPECT_LE(instructions, 16) << "sm_" << architecture;
    EXPECT_GE(instructions, 9) << "there are nine gates";
  }
}

TEST(CudaAutomaton, CopiesNoCellsToStepAndOnlyResultsToObserve) {
  for (const char* name : {"life.hip", "heat.hip"}) {
    auto simulation = host::languages::ModelFile(life.parent_path() / name)
                          .open({{{"size", "256"}}}, simulated_backend("forward", true).open());
    const cuda_sim::Counters before = simulator_counters();
    simulation->advance(16);
    const cuda_sim::Counters stepped = simulator_counters();
    EXPECT_EQ(stepped.bytes_to_device, before.bytes_to_device);
    // One word says whether a float has turned to NaN.
    EXPECT_EQ(stepped.bytes_to_host - before.bytes_to_host, std::string_view(name) == "heat.hip" ? 8 : 0);
    EXPECT_EQ(stepped.waits - before.waits, 1);
    // A pass, two margins, and the note of what has changed.
    EXPECT_EQ(stepped.launches - before.launches, 16 / simulation->stride() * 4);
    EXPECT_GT(stepped.cubins_checked, 0);

    simulation->statistics();
    simulation->render({0, 256, 32, 8, 8});
    EXPECT_LE(simulator_counters().bytes_to_host - stepped.bytes_to_host, 8 + 4 * 8 * 8);
  }
}

TEST(CudaCritters, WaitForTheHostOnlyAfterTheirTurnsAndAfterBirths) {
  const auto simulation = simulated_backend().run(source_folder / "examples/critters/meadow.world");
  simulation->advance(1);
  const u64 before = simulator_counters().waits;
  constexpr u64 steps = 20;
  simulation->advance(steps);
  // On this device Thrust runs on the host, so its scan waits too.
  EXPECT_LE(simulator_counters().waits - before, 3 * steps + 1);
}

TEST(CudaAutomaton, FreesAllThatItAllocates) {
  const host::device::Backend backend = simulated_backend().open();
  host::languages::ModelFile(life).open({{{"size", "64"}}}, backend)->statistics();
  EXPECT_EQ(simulator_counters().live_allocations, 0);
}

class CudaCommand : public CommandTest {
 protected:
  CudaCommand() { fs::copy_file(life, "life.hip"); }

  const std::string run_ = "run life.hip --set size=64 --steps 40 ";
  const std::string large_ = "run life.hip --set size=2048 --steps 0 ";
  ScopedVariable driver_{"BIOTA_CUDA_DRIVER", simulated_driver};
};

TEST_F(CudaCommand, AutoStartsCudaOnlyForAJobThatFillsAGpu) {
  const ScopedVariable reporting("BIOTA_SIM_REPORT", "1");
  const ScopedVariable broken("BIOTA_SIM_FAIL", "cuInit:1:999");
  for (const char* option : {"--backend auto", "--no-tune"}) {
    const std::string output = biota(run_ + option).output;
    EXPECT_TRUE(output.starts_with("hipster on cpu")) << output;
    EXPECT_TRUE(contains(output, "\nchosen: threads "));
  }
  EXPECT_TRUE(biota(large_ + "--backend auto").output.starts_with("hipster on cpu"))
      << "a short run is not worth starting it for";
  EXPECT_TRUE(fails(large_ + "--no-tune", 0, "not using the GPU: CUDA failed while starting the driver"));
}

TEST_F(CudaCommand, WithoutTuningALargeJobTakesTheGpuIfItFits) {
  EXPECT_EQ(summary(large_ + "--no-tune", "/backend"), "\"cuda\"");
  EXPECT_EQ(summary(large_ + "--no-tune", "/tuning/basis"), "\"default\"");
  const ScopedVariable small("BIOTA_SIM_MEMORY", "1000000");
  EXPECT_TRUE(fails(large_ + "--no-tune", 0, "of GPU memory"));
  EXPECT_EQ(summary(large_ + "--no-tune", "/backend"), "\"cpu\"");
}

TEST_F(CudaCommand, AGpuIsCheckedWhenItOrItsDriverIsNewAndAPassIsRemembered) {
  const FreshFindings findings;
  const ScopedVariable devices("BIOTA_SIM_DEVICES", "2");
  const std::string no_steps = "run life.hip --set size=64 --steps 0 --backend cuda";
  const auto is_checked = [&](const std::string& more) {
    const ScopedVariable faulty("BIOTA_SIM_CORRUPT", "1");
    return biota(no_steps + more).status != 0;
  };
  {
    const ScopedVariable faulty("BIOTA_SIM_CORRUPT", "1");
    EXPECT_TRUE(fails(no_steps, 1, "differ from the CPU's. Update the driver"));
    EXPECT_TRUE(fails(large_ + "--no-tune", 0, "warning: not using the GPU: the GPU failed its check"));
    EXPECT_EQ(summary(large_ + "--no-tune", "/hash"), summary(large_ + "--backend cpu", "/hash"));
  }
  ASSERT_TRUE(succeeds(no_steps));
  EXPECT_FALSE(is_checked(""));
  EXPECT_TRUE(is_checked(" --device 1"));
  const ScopedVariable updated("BIOTA_SIM_DRIVER_VERSION", "14000");
  EXPECT_TRUE(is_checked(""));
}

TEST_F(CudaCommand, NvrtcWorksOffTheLoadersPath) {
  std::string library;
  host::device::describe_nvrtc();
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    if (line.find("/libnvrtc.so") != std::string::npos) library = line.substr(line.find('/'));
  }
  const ScopedVariable chosen("BIOTA_NVRTC", library);
  const ScopedVariable no_path("LD_LIBRARY_PATH", "");
  Dl_info loader{};
  dladdr(std::bit_cast<void*>(getauxval(AT_BASE)), &loader);
  const ScopedVariable cache("XDG_CACHE_HOME", fs::current_path());
  const Finished finished =
      run_program(loader.dli_fname, {"--inhibit-cache", build_folder / "biota", "emit", "life.hip", "--target", "ptx"});
  EXPECT_EQ(finished.status, 0) << finished.output;
}

TEST_F(CudaCommand, PtxCanBeEmittedForAnyArchitecture) {
  EXPECT_TRUE(fails("emit life.hip --target ptx --arch sm_90", 0, ".target sm_90"));
}

TEST_F(CudaCommand, AnyOfSeveralGpusCanBeChosen) {
  const ScopedVariable devices("BIOTA_SIM_DEVICES", "2");
  EXPECT_EQ(summary(run_ + "--device 1", "/hash"), summary(run_ + "--backend reference", "/hash"));
  EXPECT_TRUE(fails(run_ + "--device 2", 1, "there is no GPU 2: the driver has 2 GPUs"));
  EXPECT_TRUE(fails("doctor --device 1", 0, "Simulated device 1"));
}

TEST_F(CudaCommand, OldAndFutureArchitecturesRun) {
  for (const char* architecture : {"75", "120", "990"}) {
    const ScopedVariable chosen("BIOTA_SIM_ARCH", architecture);
    EXPECT_EQ(summary(run_ + "--backend cuda", "/hash"), summary(run_ + "--backend reference", "/hash"))
        << architecture;
  }
}

TEST_F(CudaCommand, WhatIsMissingIsNamedWithItsCure) {
  const std::tuple<const char*, const char*, const char*> troubles[] = {
      {"BIOTA_CUDA_DRIVER", "/nowhere/libcuda.so", "Install a driver for CUDA"},
      {"BIOTA_CUDA_DRIVER", "libm.so.6", "too old or the wrong library"},
      {"BIOTA_SIM_DRIVER_VERSION", "11040", "too old: it supports CUDA 11.4"},
      {"BIOTA_SIM_DEVICES", "0", "finds no GPU"},
      {"BIOTA_SIM_ARCH", "30", "sm_30 is too old"},
      {"BIOTA_NVRTC", "/nowhere/libnvrtc.so", "cannot load NVRTC"},
  };
  for (const auto& [name, value, message] : troubles) {
    const ScopedVariable trouble(name, value);
    EXPECT_TRUE(fails(run_ + "--backend cuda", 1, message));
    EXPECT_TRUE(fails("doctor", 0, message));
    EXPECT_TRUE(fails(large_ + "--no-tune", 0, "warning: not using the GPU"));
    EXPECT_EQ(summary(large_ + "--no-tune", "/backend"), "\"cpu\"");
  }
}

TEST_F(CudaCommand, RunningOutOfMemoryLeavesTheCheckpointAlone) {
  ASSERT_TRUE(succeeds("run life.hip --set size=2048 --steps 1 --backend cpu --save c.biota"));
  const std::string saved = read_file("c.biota");
  {
    const ScopedVariable small("BIOTA_SIM_MEMORY", "500000");
    EXPECT_TRUE(fails("run c.biota --backend cuda --save c.biota", 1, "needs 1 MiB of GPU memory"));
  }
  const ScopedVariable taken("BIOTA_SIM_FAIL", "cuMemAlloc:3:2");
  EXPECT_TRUE(fails("run c.biota --backend cuda --save c.biota", 1, "The GPU is out of memory"));
  EXPECT_EQ(read_file("c.biota"), saved);
}

TEST_F(CudaCommand, AFailedLaunchLeavesTheLastCheckpointIntact) {
  const std::string expected = summary(run_ + "--backend cpu --steps 16", "/hash");
  ASSERT_TRUE(succeeds(run_ + "--backend cuda --steps 0")) << "this gets the check on first use out of the way";
  // Set-up takes 2 launches and each 8 generations take 3, so the 10th is between steps 16 and 24.
  const ScopedVariable failure("BIOTA_SIM_FAIL", "cuLaunchKernel:10:719");
  EXPECT_TRUE(fails(run_ + "--backend cuda --save c.biota --save-every 8", 1, "CUDA failed while launching a kernel"));
  EXPECT_EQ(summary("run c.biota --backend cpu --steps 0", "/hash"), expected);
}

TEST_F(CudaCommand, VerifyPassesASoundGpuAndFailsAFaultyOne) {
  const Finished sound = biota("doctor --verify");
  EXPECT_EQ(sound.status, 0) << sound.output;
  EXPECT_TRUE(contains(sound.output.substr(sound.output.find("cuda 0")), "planes_rim.hip equals the reference"));
  const ScopedVariable faulty("BIOTA_SIM_CORRUPT", "1");
  EXPECT_TRUE(fails("doctor --verify", 1, "is not the reference's"));
}

}  // namespace
}  // namespace biota::tests
