#include "host/device/backend.hpp"

#include <utility>

#include "base/error.hpp"
#include "host/device/cuda_device.hpp"
#include "host/system/stopwatch.hpp"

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

std::shared_ptr<Device> open_checked_gpu(int index, const WarningSink& warn) {
  const std::shared_ptr<Gpu> gpu = open_cuda(index, warn);
  check_on_first_use(*gpu);
  return gpu;
}

}  // namespace

double TuningOptions::now() const {
  static const system::Stopwatch real;
  return clock ? clock() : real.seconds();
}

std::shared_ptr<Device> SpareGpu::open() {
  std::call_once(opened_, [&] {
    const auto [gpu, problem] = attempt([&] { return open_checked_gpu(index_, warn_); });
    device_ = gpu;
    if (!gpu) decline(problem);
  });
  return device_;
}

void SpareGpu::decline(std::string_view why) const { warn_of(warn_, fmt::format("not using the GPU: {}", why)); }

Backend open_backend(const BackendOptions& options, const WarningSink& warn) {
  if (options.name == "reference") return {};
  cpu_target(options.cpu.vector_bits);
  const auto [cpu, cpu_problem] = attempt([&] { return open_cpu(options.cpu, warn); });
  Backend backend{.device = cpu, .host = cpu, .tuning = options.tuning};
  if (options.name == "cpu") {
    if (!cpu) throw Error("the cpu back end cannot run: {}", cpu_problem);
    return backend;
  }

  const int index = options.cuda_device.value_or(options.default_gpu);
  if (options.name == "cuda" || options.cuda_device) {
    const auto [gpu, problem] = attempt([&] { return open_checked_gpu(index, warn); });
    if (!gpu) throw Error("the cuda back end cannot run: {}", problem);
    backend.device = gpu;
    return backend;
  }

  if (cuda_driver_is_installed()) backend.gpu = std::make_shared<SpareGpu>(index, warn);
  if (cpu) return backend;
  if (backend.gpu) backend.device = std::exchange(backend.gpu, nullptr)->open();
  if (!backend.device) warn_of(warn, "using the reference interpreter, which is slow: " + cpu_problem);
  return backend;
}

}  // namespace biota::host::device
