// The environment variables that configure the simulated device.
#pragma once

#include <cstdlib>
#include <string>

#include "kernels/platform.hpp"

namespace biota::cuda_sim {

inline std::string text_setting(const char* name, const char* fallback) {
  const char* value = std::getenv(name);
  return value != nullptr && *value != '\0' ? value : fallback;
}

inline u64 number_setting(const char* name, u64 fallback) {
  const std::string text = text_setting(name, "");
  return text.empty() ? fallback : std::strtoull(text.c_str(), nullptr, 10);
}

inline int architecture() { return static_cast<int>(number_setting("BIOTA_SIM_ARCH", 86)); }

/// The instructions that one thread may run in a launch: two seconds' worth, at 1.5 GHz.
inline u64 watchdog_instructions() { return number_setting("BIOTA_SIM_WATCHDOG", 100'000'000); }
/// A thread that is alone in its warp waits about this long for each result.
constexpr u64 cycles_per_instruction = 30;
/// By default it is as slow as makes the watchdog two seconds.
inline u64 clock_kilohertz() {
  return number_setting("BIOTA_SIM_KILOHERTZ", watchdog_instructions() * cycles_per_instruction / 2000);
}

inline int processors() { return static_cast<int>(number_setting("BIOTA_SIM_PROCESSORS", 2)); }
/// As on sm_86, whatever architecture it claims.
constexpr int threads_per_processor = 1536;

}  // namespace biota::cuda_sim
