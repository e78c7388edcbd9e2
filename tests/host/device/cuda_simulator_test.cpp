// The simulated device catches faults that are put in on purpose. Each kernel is compiled by NVRTC.
#include "host/device/cuda/context.hpp"
#include "host/device/cuda_device.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

class SimulatedDevice : public ::testing::Test {
 protected:
  /// Runs a kernel `body` with `int* out`, 64 fresh ints, and `t` for its thread. Gives the fault, or "".
  std::string run(const std::string& body, unsigned threads = 64, unsigned blocks_y = 1) {
    const std::string source =
        "extern \"C\" __global__ void test(int* out) { const int t = threadIdx.x; " + body + " }";
    return run_ptx(host::device::compile_cuda(source, 86, {}).ptx, threads, blocks_y);
  }

  std::string run_ptx(const std::string& ptx, unsigned threads, unsigned blocks_y) {
    const host::device::cuda::Context context(0);
    const host::device::cuda::Driver& driver = context.enter();
    CUmodule module = nullptr;
    CUfunction function = nullptr;
    CUdeviceptr out = 0;
    void* arguments[] = {&out};
    const bool ran = driver.cuModuleLoadData(&module, ptx.c_str()) == CUDA_SUCCESS &&
                     driver.cuModuleGetFunction(&function, module, "test") == CUDA_SUCCESS &&
                     driver.cuMemAlloc(&out, sizeof(int) * 64) == CUDA_SUCCESS &&
                     driver.cuLaunchKernel(function, 1, blocks_y, 1, threads, 1, 1, 0, context.stream(), arguments,
                                           nullptr) == CUDA_SUCCESS &&
                     driver.cuMemcpyDtoHAsync(out_.data(), out, sizeof(int) * 64, context.stream()) == CUDA_SUCCESS;
    return ran ? "" : simulator_fault();
  }

  std::vector<int> out_ = std::vector<int>(64);
  ScopedVariable driver_{"BIOTA_CUDA_DRIVER", simulated_driver};
};

TEST_F(SimulatedDevice, RunsASoundKernelInEveryOrder) {
  for (const char* order : {"forward", "reverse", "random"}) {
    const ScopedVariable chosen("BIOTA_SIM_ORDER", order);
    ASSERT_EQ(run("__shared__ int s[64]; s[t] = t * t; __syncthreads(); out[t] = __shfl_down_sync(~0u, s[63 - t], 1);"),
              "");
    EXPECT_EQ(out_[0], 62 * 62);
    EXPECT_EQ(out_[31], 32 * 32);
  }
}

TEST_F(SimulatedDevice, ShowsARaceAsResultsThatDependOnTheOrder) {
  std::vector<int> winners;
  for (const char* order : {"forward", "reverse", "random"}) {
    const ScopedVariable chosen("BIOTA_SIM_ORDER", order);
    ASSERT_EQ(run("out[t] = 0; __syncthreads(); out[0] = t;"), "");
    winners.push_back(out_[0]);
  }
  EXPECT_EQ(winners[0], 63);
  EXPECT_EQ(winners[1], 0);
}

TEST_F(SimulatedDevice, ShiftsAndConvertsAsAGpuDoesAndNotAsX86) {
  ASSERT_EQ(
      run("asm(\"shl.b32 %0, 1, %1;\" : \"=r\"(out[t]) : \"r\"(t)); if (t == 63) out[t] = __double2int_rz(1e10 * t);"),
      "");
  EXPECT_EQ(out_[4], 16);
  EXPECT_EQ(out_[33], 0);
  EXPECT_EQ(out_[63], INT32_MAX);
}

TEST_F(SimulatedDevice, CatchesAccessOutOfBounds) {
  EXPECT_TRUE(contains(run("out[t + 1] = t;"), "out-of-bounds write of 4 bytes at byte 256"));
  EXPECT_TRUE(contains(run("out[t - 1] = t;"), "out-of-bounds write"));
  EXPECT_TRUE(contains(run("__shared__ int s[63]; s[t] = t; __syncthreads(); out[t] = s[t / 2];"), "of shared memory"));
  EXPECT_TRUE(contains(run("*(int*)((char*)out + t) = t;"), "misaligned"));
}

TEST_F(SimulatedDevice, CatchesAMissingBarrierInEveryOrder) {
  for (const char* order : {"forward", "reverse", "random"}) {
    const ScopedVariable chosen("BIOTA_SIM_ORDER", order);
    EXPECT_TRUE(contains(run("__shared__ int s[64]; s[t] = t; out[t] = s[63 - t];"), "missing barrier"));
    EXPECT_TRUE(contains(run("__shared__ volatile int s[64]; s[t] = t; __syncthreads(); out[t] = s[63 - t]; s[t] = 0;"),
                         "missing barrier"));
  }
}

TEST_F(SimulatedDevice, CatchesADivergentBarrierOrShuffle) {
  EXPECT_TRUE(contains(run("out[t] = t; if (t < 40) __syncthreads();"), "divergent barrier"));
  EXPECT_TRUE(contains(run("if (t != 5) out[t] = __shfl_up_sync(~0u, t, 1);"), "divergent shuffle"));
}

TEST_F(SimulatedDevice, CatchesAnUninitialisedRead) {
  EXPECT_TRUE(contains(run("out[t] += 1;"), "uninitialised read of byte 0"));
  EXPECT_TRUE(contains(run("if (t > 0) out[t] = 1;"), "uninitialised read")) << "in the copy to the host";
  EXPECT_TRUE(contains(run("__shared__ int s[64]; if (t > 0) s[t] = t; __syncthreads(); out[t] = s[63 - t];"),
                       "uninitialised read"));
}

class UnwrittenLocalWord : public SimulatedDevice {
 protected:
  /// `code` starts with a written word in %r1, one that is not in %r2, and the output's address in %rd1.
  std::string run_with_words(std::string_view code, int used_bytes = 0xFF) {
    std::string fill;
    for (int word = 0; word < 64; ++word) fill += fmt::format("st.global.u32 [%rd1+{}], 0;\n", 4 * word);
    return run_ptx(fmt::format(R"(.version 8.3 .target sm_86 .address_size 64
      .visible .entry test(.param .u64 out) {{
        .local .align 8 .b8 depot[8];
        .reg .b32 %r<4>;
        .reg .b64 %rd<3>;
        .reg .pred %p<2>;
        ld.param.u64 %rd1, [out];
        {}
        st.local.u32 [depot], 1;
        .pragma "used_bytes_mask {}";
        ld.local.v2.u32 {{%r1, %r2}}, [depot];
        {}
        ret;
      }})",
                               fill, used_bytes, code),
                   1, 1);
  }
};

TEST_F(UnwrittenLocalWord, IsAFaultWhereItIsUsed) {
  for (const char* code : {
           "st.global.u32 [%rd1], %r2;",
           "st.u32 [%rd1], %r2;",
           "add.s32 %r3, %r1, %r2; red.global.add.u32 [%rd1], %r3;",
           "setp.eq.s32 %p1, %r2, 0; @%p1 ret;",
           "setp.eq.s32 %p1, %r2, 0; selp.b32 %r3, 1, 2, %p1; st.global.u32 [%rd1], %r3;",
           "setp.eq.s32 %p1, %r1, 1; selp.b32 %r3, %r2, %r1, %p1; st.global.u32 [%rd1], %r3;",
           "mul.wide.s32 %rd2, %r2, 0; add.s64 %rd2, %rd1, %rd2; ld.global.u32 %r3, [%rd2];",
           "shfl.sync.idx.b32 %r3, %r2, 0, 31, 1;",
           "setp.eq.s32 %p1, %r1, 0; @%p1 mov.u32 %r2, 0; st.global.u32 [%rd1], %r2;",
       })
    EXPECT_TRUE(contains(run_with_words(code), "uninitialised read of byte 4 of local memory")) << code;
  EXPECT_TRUE(contains(run_with_words("st.local.u32 [depot], %r2; ld.local.u32 %r3, [depot]; st.u32 [%rd1], %r3;"),
                       "uninitialised read of byte 0 of local memory"));
}

TEST_F(UnwrittenLocalWord, MayBeCarriedAlongAndDropped) {
  for (const char* code : {
           "add.s32 %r3, %r2, 1; st.local.v2.u32 [depot], {%r1, %r3}; ld.local.u32 %r3, [depot];",
           "mov.u32 %r2, %r1; mov.u32 %r3, %r2;",
           "ld.local.u32 %r2, [depot]; mov.u32 %r3, %r2;",
           "setp.eq.s32 %p1, %r1, 1; selp.b32 %r3, %r1, %r2, %p1;",
       }) {
    EXPECT_EQ(run_with_words(fmt::format("{} st.global.u32 [%rd1], %r3;", code)), "") << code;
    EXPECT_EQ(out_[0], 1) << code;
  }
}

TEST_F(UnwrittenLocalWord, DoesNotCountInTheUnusedBytesOfAWidenedLoad) {
  EXPECT_EQ(run_with_words("st.global.u32 [%rd1], %r2;", 0x0F), "");
  EXPECT_TRUE(contains(run_with_words("ld.local.u32 %r2, [depot+4]; st.global.u32 [%rd1], %r2;", 0x0F), "byte 4"))
      << "the mask is for one load alone";
}

TEST_F(SimulatedDevice, CatchesAnOversizedOrEmptyLaunch) {
  EXPECT_TRUE(contains(run("", 1025), "oversized launch"));
  EXPECT_TRUE(contains(run("", 1, 65536), "oversized launch"));
  EXPECT_TRUE(contains(run("", 1, 0), "empty launch"));
}

TEST_F(SimulatedDevice, StopsAKernelThatNeverEnds) {
  const ScopedVariable watchdog("BIOTA_SIM_WATCHDOG", "100000");
  EXPECT_TRUE(contains(run("out[t] = 1; while (((volatile int*)out)[t]) {}"), "watchdog"));
}

TEST_F(SimulatedDevice, HasAClockByWhichAThreadCanStopInTime) {
  const ScopedVariable watchdog("BIOTA_SIM_WATCHDOG", "100000");
  EXPECT_EQ(run("long long end = clock64() + 30 * 90000; out[t] = 0; while (clock64() < end) {}"), "");
  EXPECT_TRUE(contains(run("long long end = clock64() + 30 * 110000; while (clock64() < end) {}"), "watchdog"));
}

TEST_F(SimulatedDevice, TakesAWarpsVote) {
  ASSERT_EQ(run("out[t] = __ballot_sync(~0u, t % 8 == t / 32);"), "");
  EXPECT_EQ(out_[5], 0x01010101);
  EXPECT_EQ(out_[40], 0x02020202);
}

TEST_F(SimulatedDevice, ReservesAKernelsStackForEveryThreadThatItCouldHold) {
  const ScopedVariable memory("BIOTA_SIM_MEMORY", "10000000");
  const auto with_stack = [&](int ints) {
    return run(fmt::format("volatile int v[{}]; v[t] = t; out[t] = v[t];", ints));
  };
  EXPECT_EQ(with_stack(1000), "");
  EXPECT_TRUE(contains(with_stack(2000), "a stack of 8000 bytes for every thread does not fit"));
}

TEST_F(SimulatedDevice, ReadsTheSourceOfAnUploadLate) {
  const host::device::cuda::Context context(0);
  const host::device::cuda::Driver& driver = context.enter();
  CUdeviceptr memory = 0;
  driver.cuMemAlloc(&memory, sizeof(int));
  int value = 1;
  driver.cuMemcpyHtoDAsync(memory, &value, sizeof value, context.stream());
  value = 2;
  driver.cuMemcpyDtoHAsync(out_.data(), memory, sizeof value, context.stream());
  EXPECT_EQ(out_[0], 2);

  void* pinned = nullptr;
  driver.cuMemAllocHost(&pinned, sizeof value);
  driver.cuMemcpyHtoDAsync(memory, pinned, sizeof value, context.stream());
  driver.cuMemsetD8Async(memory, 0, sizeof value, context.stream());
  EXPECT_NE(driver.cuMemFreeHost(pinned), CUDA_SUCCESS);
  *static_cast<int*>(pinned) = 3;
  EXPECT_TRUE(contains(error_of([&] { context.synchronise(); }), "CUDA failed"));
  EXPECT_TRUE(contains(simulator_fault(), "pinned memory was changed"));
}

TEST(CudaUploads, LeaveTheirSourceFreeAtOnceWhateverTheirSize) {
  const std::shared_ptr<host::device::Device> gpu = simulated_backend().open().device;
  constexpr u64 part = 5 << 20;
  const host::device::Buffer buffer = gpu->allocate(4 * part);
  std::vector<u8> source;
  std::vector<u8> all;
  for (const u64 bytes : {u64{3}, part, 3 * part - 3}) {
    source.assign(bytes, static_cast<u8>(bytes % 251));
    gpu->upload(buffer.as() + all.size(), source.data(), bytes);
    all.insert(all.end(), source.begin(), source.end());
    std::ranges::fill(source, 0);
  }
  EXPECT_TRUE(gpu->fetch(buffer.as(), buffer.bytes()) == all);
}

TEST_F(SimulatedDevice, RefusesAnInstructionThatItDoesNotKnow) {
  EXPECT_TRUE(contains(run("out[t] = fma(1.5, double(t), 1.0);"), "unknown instruction form 'fma.rn.f64'"));
}

TEST_F(SimulatedDevice, RefusesACubinForAnotherArchitecture) {
  const std::string source = "extern \"C\" __global__ void test() {}";
  EXPECT_TRUE(contains(run_ptx(host::device::compile_cuda(source, 90, {}).cubin, 1, 1), "the cubin is for sm_90"));
  EXPECT_TRUE(contains(run_ptx(host::device::compile_cuda(source, 86, {}).cubin, 1, 1), "the cubin is sound"));
}

TEST_F(SimulatedDevice, NeedsAContextAndANonEmptyAllocation) {
  const host::device::cuda::Context context(0);
  const host::device::cuda::Driver& driver = context.enter();
  CUdeviceptr memory = 0;
  EXPECT_EQ(driver.cuMemAlloc(&memory, 0), CUDA_ERROR_INVALID_VALUE);
  driver.cuCtxSetCurrent(nullptr);
  EXPECT_EQ(driver.cuMemAlloc(&memory, 4), CUDA_ERROR_INVALID_CONTEXT);
}

}  // namespace
}  // namespace biota::tests
