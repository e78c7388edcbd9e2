// Atomic operations on device memory. But for the CPU's last few, they order nothing: results are read only by a
// later launch.
#pragma once

#include "kernels/platform.hpp"

namespace biota::kernels {

// `store_alike` is for threads that all store the same value. `peek` may give a stale value.
// The others that give anything give the old value.
#ifdef __CUDACC_RTC__
BIOTA_INLINE u64 atomic_add(u64* at, u64 value) {
  return atomicAdd(reinterpret_cast<unsigned long long*>(at), static_cast<unsigned long long>(value));
}
BIOTA_INLINE u32 atomic_add(u32* at, u32 value) { return atomicAdd(at, value); }
BIOTA_INLINE u32 atomic_or(u32* at, u32 value) { return atomicOr(at, value); }
BIOTA_INLINE void atomic_xor(u32* at, u32 value) { atomicXor(at, value); }
BIOTA_INLINE void atomic_max(u32* at, u32 value) { atomicMax(at, value); }
BIOTA_INLINE void atomic_max(u64* at, u64 value) {
  atomicMax(reinterpret_cast<unsigned long long*>(at), static_cast<unsigned long long>(value));
}
BIOTA_INLINE void store_alike(u32* at, u32 value) { *at = value; }
BIOTA_INLINE u32 compare_and_swap(u32* at, u32 expected, u32 value) { return atomicCAS(at, expected, value); }
BIOTA_INLINE u64 compare_and_swap(u64* at, u64 expected, u64 value) {
  return atomicCAS(reinterpret_cast<unsigned long long*>(at), static_cast<unsigned long long>(expected),
                   static_cast<unsigned long long>(value));
}
BIOTA_INLINE u32 peek(const u32* at) { return *at; }
#else
BIOTA_INLINE u64 atomic_add(u64* at, u64 value) { return __atomic_fetch_add(at, value, __ATOMIC_RELAXED); }
BIOTA_INLINE u32 atomic_add(u32* at, u32 value) { return __atomic_fetch_add(at, value, __ATOMIC_RELAXED); }
BIOTA_INLINE u32 atomic_or(u32* at, u32 value) { return __atomic_fetch_or(at, value, __ATOMIC_RELAXED); }
BIOTA_INLINE void atomic_xor(u32* at, u32 value) { __atomic_fetch_xor(at, value, __ATOMIC_RELAXED); }
template <class T>
BIOTA_INLINE void atomic_max(T* at, T value) {
  T seen = __atomic_load_n(at, __ATOMIC_RELAXED);
  while (seen < value && !__atomic_compare_exchange_n(at, &seen, value, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
  }
}
BIOTA_INLINE void store_alike(u32* at, u32 value) { __atomic_store_n(at, value, __ATOMIC_RELAXED); }
BIOTA_INLINE u32 compare_and_swap(u32* at, u32 expected, u32 value) {
  __atomic_compare_exchange_n(at, &expected, value, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
  return expected;
}
BIOTA_INLINE u64 compare_and_swap(u64* at, u64 expected, u64 value) {
  __atomic_compare_exchange_n(at, &expected, value, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
  return expected;
}
BIOTA_INLINE u32 peek(const u32* at) { return __atomic_load_n(at, __ATOMIC_RELAXED); }

/// A thread that loads what another has stored also sees all that the other wrote before it.
BIOTA_INLINE u64 load_acquire(const u64* at) { return __atomic_load_n(at, __ATOMIC_ACQUIRE); }
BIOTA_INLINE void store_release(u64* at, u64 value) { __atomic_store_n(at, value, __ATOMIC_RELEASE); }
/// For each turn of a loop that waits for another thread.
BIOTA_INLINE void spin_pause() {
#ifdef __x86_64__
  __builtin_ia32_pause();
#endif
}
#endif

}  // namespace biota::kernels
