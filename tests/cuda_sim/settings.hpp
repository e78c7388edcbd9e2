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

}  // namespace biota::cuda_sim
