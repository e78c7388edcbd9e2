// A GPU that drives a display has a watchdog, which ends any launch that takes over about two seconds. So a thread
// that could run that long looks at the clock as it goes, and stops at a place from which a later launch can go on.
#pragma once

#include "kernels/platform.hpp"

namespace biota::kernels {

class Deadline {
 public:
#ifdef __CUDACC_RTC__
  /// That many clock cycles from now, or never for 0. See Device::thread_cycles.
  BIOTA_INLINE explicit Deadline(u64 cycles) : end_(cycles == 0 ? ~u64(0) : u64(clock64()) + cycles) {}
  BIOTA_INLINE bool has_passed() const { return u64(clock64()) > end_; }

 private:
  u64 end_;
#else
  BIOTA_INLINE explicit Deadline(u64 /*cycles*/) {}
  static BIOTA_INLINE constexpr bool has_passed() { return false; }
#endif
};

}  // namespace biota::kernels
