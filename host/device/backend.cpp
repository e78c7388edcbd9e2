#include "host/device/backend.hpp"

#include "base/error.hpp"
#include "host/device/cuda_device.hpp"

namespace biota::host::device {
namespace {

/// The device, or else null and the reason.
template <class Open>
std::pair<std::shared_ptr<Device>, std::string> attempt(Open open) {
  try {
    return {open(), ""};
  } catch (const Error& error) {
    return {nullptr, error.what()};
  }
}

}  // namespace

Backend open_backend(const BackendOptions& options, const WarningSink& warn) {
  if (options.name == "reference") return {};
  const auto say = [&](std::string_view what, const std::string& why) {
    warn_of(warn, fmt::format("{}: {}", what, why));
  };
  cpu_target(options.cpu.vector_bits);
  const auto [cpu, cpu_problem] = attempt([&] { return open_cpu(options.cpu, warn); });
  if (options.name == "cpu") {
    if (!cpu) throw Error("the cpu back end cannot run: {}", cpu_problem);
    return {cpu, cpu};
  }

  const bool insist = options.name == "cuda" || options.cuda_device;
  if (insist || cuda_driver_is_installed()) {
    const auto [cuda, problem] = attempt([&] { return open_cuda(options.cuda_device.value_or(0), warn); });
    if (cuda) return {cuda, cpu};
    if (insist) throw Error("the cuda back end cannot run: {}", problem);
    say("not using the GPU", problem);
  }
  if (!cpu) say("using the reference interpreter, which is slow", cpu_problem);
  return {cpu, cpu};
}

}  // namespace biota::host::device
