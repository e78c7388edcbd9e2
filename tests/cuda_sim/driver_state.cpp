#include "tests/cuda_sim/driver_state.hpp"

#include <algorithm>
#include <cstdio>
#include <utility>

#include "tests/cuda_sim/settings.hpp"

namespace biota::cuda_sim {
namespace {

thread_local Context* current_context = nullptr;

}  // namespace

u64 total_memory() { return number_setting("BIOTA_SIM_MEMORY", u64{8} << 30); }

/// The default stacks are part of what a driver keeps for itself, and are not counted.
u64 Context::free_memory() const {
  const u64 stacks =
      (std::max(stack_bytes, default_stack_bytes) - default_stack_bytes) * threads_per_processor * processors();
  return total_memory() - std::min(total_memory(), memory.used() + stacks);
}

void Context::set_stack_bytes(u64 bytes) {
  if (bytes > stack_bytes && (bytes - stack_bytes) * threads_per_processor * processors() > free_memory())
    throw Fault(CUDA_ERROR_OUT_OF_MEMORY, "a stack of {} bytes for every thread does not fit", bytes);
  stack_bytes = bytes;
}

void Context::use_stream(CUstream stream) {
  const auto is_it = [&](const char& own) { return &own == reinterpret_cast<const char*>(stream); };
  if (std::none_of(streams.begin(), streams.end(), is_it))
    throw Fault(CUDA_ERROR_INVALID_HANDLE, "no stream of this context");
  uploads.catch_up();
}

DriverState& DriverState::instance() {
  // Never destroyed, since a client's static objects may still call in as the process ends.
  static DriverState& state = *new DriverState;
  return state;
}

CUresult DriverState::call(const char* name, const std::function<void()>& body) {
  const std::lock_guard lock(mutex_);
  try {
    inject_failure(name);
    body();
    return CUDA_SUCCESS;
  } catch (const Fault& fault) {
    // A cubin is declined in every healthy run.
    if (fault.code() != CUDA_ERROR_NO_BINARY_FOR_GPU && last_fault != fault.what()) {
      std::fprintf(stderr, "simulated device: %s: %s\n", name, fault.what());
    }
    last_fault = fault.what();
    return fault.code();
  }
}

CUresult DriverState::call_in_context(const char* name, const std::function<void(Context&)>& body) {
  return call(name, [&] {
    if (current_context == nullptr || current_context->retained == 0) {
      throw Fault(CUDA_ERROR_INVALID_CONTEXT, "no context is current in this thread");
    }
    if (current_context->poisoned) throw Fault(*current_context->poisoned);
    body(*current_context);
  });
}

void DriverState::check_device(CUdevice device) const {
  if (!initialised) throw Fault(CUDA_ERROR_NOT_INITIALIZED, "cuInit has not been called");
  if (static_cast<u64>(device) >= number_setting("BIOTA_SIM_DEVICES", 1))
    throw Fault(CUDA_ERROR_INVALID_DEVICE, "no device {}", device);
}

void DriverState::set_current(Context* context) {
  const auto is_it = [&](const auto& entry) { return &entry.second == context && context->retained > 0; };
  if (context != nullptr && std::none_of(contexts.begin(), contexts.end(), is_it))
    throw Fault(CUDA_ERROR_INVALID_CONTEXT, "no such context");
  current_context = context;
}

void DriverState::inject_failure(std::string_view name) {
  if (const std::string wanted = text_setting("BIOTA_SIM_FAIL", ""); std::exchange(injection_, wanted) != wanted)
    calls_since_injection_ = 0;
  if (!injection_.starts_with(std::string(name) + ":")) return;
  char* rest = nullptr;
  if (++calls_since_injection_ != std::strtoull(injection_.c_str() + name.size() + 1, &rest, 10)) return;
  throw Fault(*rest == ':' ? static_cast<CUresult>(std::atoi(rest + 1)) : CUDA_ERROR_UNKNOWN, "injected failure");
}

}  // namespace biota::cuda_sim
