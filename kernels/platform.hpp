// The few things that differ between the host, CPU kernels and CUDA kernels.
// Kernel code includes no standard header: they would multiply compile time, and NVRTC has none.
#pragma once

#ifdef __CUDACC_RTC__
#define BIOTA_INLINE __device__ __forceinline__
#define BIOTA_BULKY __device__ __forceinline__
#define BIOTA_ROUTINE __device__ __forceinline__
#define BIOTA_TABLE static __device__ const
#define BIOTA_UNROLL _Pragma("unroll")
#define BIOTA_NO_UNROLL _Pragma("unroll 1")
// For a loop of a few turns, whose number differs between threads. Unrolled, it would part them among its copies.
#define BIOTA_SHORT_LOOP BIOTA_NO_UNROLL
#define BIOTA_KEEP_BRANCH
#define BIOTA_INLINE_LAMBDA
#else
#define BIOTA_INLINE inline __attribute__((always_inline))
#define BIOTA_BULKY __attribute__((noinline))
// For a function that the compiler may inline or not.
#define BIOTA_ROUTINE inline
#define BIOTA_TABLE inline constexpr
#define BIOTA_UNROLL _Pragma("GCC unroll 64")
#define BIOTA_NO_UNROLL _Pragma("GCC unroll 1")
#define BIOTA_SHORT_LOOP
// In a branch, it keeps the compiler from computing both sides and selecting.
#define BIOTA_KEEP_BRANCH asm volatile("")
// After the parameters of a lambda that is called from so many places that the compiler would not inline it.
#define BIOTA_INLINE_LAMBDA __attribute__((always_inline))
#endif

// Defines the entry point `name`, which calls `body(params, index)` for every index of a launch.
// On CUDA an index is a thread, and a kernel without shared memory may be launched in blocks of fewer warps than
// `block_threads` makes. On the CPU a worker takes a range of indices.
// Unless it is told that one block to a multiprocessor will do, ptxas spills registers to fit more.
// With BIOTA_MERGED, a launch is those of many runs together: see MergedLaunch.
#if defined(__CUDACC_RTC__) && defined(BIOTA_MERGED)
#define BIOTA_KERNEL(name, Params, block_threads, ...)                                                    \
  extern "C" __global__ void __launch_bounds__(block_threads, 1)                                          \
      name(const biota::kernels::MergedLaunch merged, u64 begin, u64 end) {                               \
    const u64 slot = begin + u64(blockIdx.x) * blockDim.x + threadIdx.x;                                  \
    if (slot >= end) return;                                                                              \
    const u8* record = merged.records + slot / merged.slots * merged.stride;                              \
    if (slot % merged.slots < *reinterpret_cast<const u64*>(record))                                      \
      __VA_ARGS__(*reinterpret_cast<const Params*>(record + biota::kernels::MergedLaunch::params_offset), \
                  slot % merged.slots);                                                                   \
  }
#elif defined(__CUDACC_RTC__)
#define BIOTA_KERNEL(name, Params, block_threads, ...)                                                           \
  extern "C" __global__ void __launch_bounds__(block_threads, 1) name(const Params params, u64 begin, u64 end) { \
    const u64 index = begin + u64(blockIdx.x) * blockDim.x + threadIdx.x;                                        \
    if (index < end) __VA_ARGS__(params, index);                                                                 \
  }
#else
#define BIOTA_KERNEL(name, Params, block_threads, ...)                                                 \
  extern "C" __attribute__((visibility("default"))) void name(const void* given, u64 begin, u64 end) { \
    const Params params = *static_cast<const Params*>(given);                                          \
    for (u64 index = begin; index < end; ++index) __VA_ARGS__(params, index);                          \
  }
#endif

namespace biota {

using i8 = signed char;
using u8 = unsigned char;
using i16 = short;
using u16 = unsigned short;
using i32 = int;
using u32 = unsigned int;
using i64 = long;
using u64 = unsigned long;
using f32 = float;
using f64 = double;
static_assert(sizeof(i32) == 4 && sizeof(i64) == 8, "Biota needs an LP64 platform");

}  // namespace biota

namespace biota::kernels {

constexpr i32 cache_line_bytes = 64;

/// Each run has `slots` indices, which are whole blocks, and a record: how many of them it uses, and its parameters.
struct MergedLaunch {
  static constexpr u64 params_offset = 16;

  const u8* records;
  u64 stride;
  u64 slots;
};

#ifdef __CUDACC_RTC__
BIOTA_INLINE u64 bits_of(f64 x) { return u64(__double_as_longlong(x)); }
BIOTA_INLINE f64 from_bits(u64 bits) { return __longlong_as_double(i64(bits)); }
BIOTA_INLINE f64 sqrt(f64 x) { return __dsqrt_rn(x); }
BIOTA_INLINE f64 fabs(f64 x) { return ::fabs(x); }
BIOTA_INLINE i32 count_ones(u32 word) { return __popc(word); }
BIOTA_INLINE bool is_compile_time_constant(i32 /*value*/) { return false; }
BIOTA_INLINE u32 as_one_value(u32 value) { return value; }
BIOTA_INLINE void prefetch_line(const void* /*address*/) {}
BIOTA_INLINE void prefetch_near(const void* /*address*/) {}
BIOTA_INLINE void prefetch_to_write(const void* /*address*/) {}
#else
BIOTA_INLINE u64 bits_of(f64 x) { return __builtin_bit_cast(u64, x); }
BIOTA_INLINE f64 from_bits(u64 bits) { return __builtin_bit_cast(f64, bits); }
BIOTA_INLINE f64 sqrt(f64 x) { return __builtin_sqrt(x); }
BIOTA_INLINE f64 fabs(f64 x) { return __builtin_fabs(x); }
BIOTA_INLINE i32 count_ones(u32 word) { return __builtin_popcount(word); }
/// Whether the optimiser has found it to be one.
BIOTA_INLINE bool is_compile_time_constant(i32 value) { return __builtin_constant_p(value) != 0; }
/// It hides how a value was made, so that the compiler does not split one test of it into a branch for each part.
BIOTA_INLINE u32 as_one_value(u32 value) {
  asm("" : "+r"(value));
  return value;
}
/// These prefetch into the second-level cache and into the first.
BIOTA_INLINE void prefetch_line(const void* address) { __builtin_prefetch(address, 0, 2); }
BIOTA_INLINE void prefetch_near(const void* address) { __builtin_prefetch(address, 0, 3); }
/// It also takes the line from any other core that has it.
BIOTA_INLINE void prefetch_to_write(const void* address) { __builtin_prefetch(address, 1, 3); }
#endif

}  // namespace biota::kernels
