#include "host/device/processor.hpp"

#include <fstream>

#include "base/text.hpp"

namespace biota::host::device {
namespace {

/// The lines for the first processor in /proc/cpuinfo whose key is one of `keys`.
std::string processor_facts(std::initializer_list<std::string_view> keys) {
  std::ifstream file("/proc/cpuinfo");
  std::string facts;
  for (std::string line; std::getline(file, line) && !line.empty();) {
    const std::size_t colon = line.find(':');
    for (const std::string_view key : keys) {
      if (trim(line.substr(0, colon)) == key) facts += line.substr(colon + 1);
    }
  }
  return std::string(trim(facts));
}

}  // namespace

int native_vector_bits() {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw")) return 512;
  if (__builtin_cpu_supports("avx2")) return 256;
#endif
  return 128;
}

std::string processor_name() {
  static const std::string name = processor_facts({"model name"});
  return name.empty() ? "processor" : name;
}

std::string processor_identity() {
  static const std::string identity = processor_facts({"model name", "flags", "Features", "CPU part"});
  return identity;
}

}  // namespace biota::host::device
