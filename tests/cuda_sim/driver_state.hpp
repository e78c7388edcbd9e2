// What the simulated driver remembers between calls, and the checks that every call makes.
#pragma once

#include <functional>
#include <list>
#include <mutex>
#include <optional>

#include "tests/cuda_sim/control.hpp"
#include "tests/cuda_sim/module.hpp"
#include "tests/cuda_sim/uploads.hpp"

namespace biota::cuda_sim {

struct GlResource {
  unsigned name = 0;
  u64 bytes = 0;
  /// 0 unless it is mapped.
  u64 address = 0;
};

constexpr u64 default_stack_bytes = 1024;

/// A device's primary context.
struct Context {
  int retained = 0;
  GlobalMemory memory;
  std::list<Module> modules;
  /// Of the cubin that was last declined, for the PTX that follows it.
  CubinFacts declined_cubin;
  /// For each thread that the device can hold. It never shrinks by itself.
  u64 stack_bytes = default_stack_bytes;
  Uploads uploads;
  std::list<char> streams;
  std::list<GlResource> resources;
  /// A kernel's fault. As on a GPU, the launch itself succeeds and every later call fails.
  std::optional<Fault> poisoned;

  /// For each call that is ordered on a stream. Biota never uses the default stream, so that is refused too.
  void use_stream(CUstream stream);
  u64 free_memory() const;
  /// Throws a Fault if the stacks do not fit.
  void set_stack_bytes(u64 bytes);
};

u64 total_memory();

class DriverState {
 public:
  static DriverState& instance();

  /// Runs the body of the API function `name`, turning a Fault into its code. BIOTA_SIM_FAIL=NAME:N:CODE makes the
  /// Nth call of NAME fail instead.
  CUresult call(const char* name, const std::function<void()>& body);
  /// As `call`, for a function that needs a current context.
  CUresult call_in_context(const char* name, const std::function<void(Context&)>& body);

  void check_device(CUdevice device) const;
  void set_current(Context* context);

  bool initialised = false;
  std::map<CUdevice, Context> contexts;
  Counters counters{};
  /// The same for each kernel, by name.
  std::map<std::string, Counters> kernel_counters;
  std::string last_fault;

 private:
  void inject_failure(std::string_view name);

  std::mutex mutex_;
  std::string injection_;
  u64 calls_since_injection_ = 0;
};

}  // namespace biota::cuda_sim
