#include "host/device/cpu_device.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <cstring>

#include "base/error.hpp"
#include "base/text.hpp"
#include "host/device/host_compiler.hpp"
#include "host/device/module_memo.hpp"
#include "host/system/memory.hpp"
#include "kernels/embedded.hpp"

namespace biota::host::device {
namespace {

class CpuModule final : public Module {
 public:
  explicit CpuModule(std::string_view bytes) : object_(bytes) {}
  Kernel kernel(const std::string& name, int block_threads) override { return {object_.symbol(name), block_threads}; }

 private:
  SharedObject object_;
};

class CpuDevice final : public Device {
 public:
  CpuDevice(const CpuOptions& options, const WarningSink& warn)
      : threads_(options.threads > 0 ? options.threads : system::available_cores()),
        target_(cpu_target(options.vector_bits)),
        compiler_(target_.vector_bits),
        cache_(KernelCache::default_folder(), warn),
        arena_(threads_) {
    // The pool otherwise stops at the number of cores.
    if (threads_ > tbb::this_task_arena::max_concurrency())
      limit_.emplace(tbb::global_control::max_allowed_parallelism, threads_);
  }

  std::string_view name() const override { return "cpu"; }
  std::string description() const override {
    return fmt::format("{}, {}, {}-bit vectors, compiled by {}", processor_name(), count_of(threads_, "thread"),
                       target_.vector_bits, compiler_.path().string());
  }
  Target target() const override { return target_; }
  u64 parallelism() const override { return threads_; }
  void require_memory(double bytes, std::string_view what) const override { system::require_memory(bytes, what); }

  Buffer allocate(u64 bytes) override {
    const auto pages = std::make_shared<system::Pages>(bytes);
    return {std::shared_ptr<void>(pages, pages->data()), bytes};
  }
  void upload(void* to, const void* from, u64 bytes) override { copy(to, from, bytes); }
  void download(void* to, const void* from, u64 bytes) override { copy(to, from, bytes); }
  void copy(void* to, const void* from, u64 bytes) override {
    if (bytes > 0) std::memcpy(to, from, bytes);
  }

  std::unique_ptr<Module> compile(const std::string& source) override {
    return modules_.get(
        source, [&] { return std::make_unique<CpuModule>(compiler_.build(kernels::expand_includes(source), cache_)); });
  }

  Primitives& primitives() override { return *primitives_; }
  void synchronise() override {}

 private:
  void launch_with(Kernel kernel, Work work, const void* params, u64 /*bytes*/) override {
    // Handing work to another thread takes about as long as this many instructions.
    constexpr double worthwhile = 30'000;
    const auto entry = reinterpret_cast<void (*)(const void*, u64, u64)>(kernel.entry);
    const auto grain = static_cast<u64>(worthwhile / std::max(work.cost, 1.0)) + 1;
    if (threads_ == 1 || work.indices < 2 * grain) return entry(params, 0, work.indices);
    arena_.execute([&] {
      tbb::parallel_for(tbb::blocked_range<u64>(0, work.indices, grain),
                        [&](const tbb::blocked_range<u64>& range) { entry(params, range.begin(), range.end()); });
    });
  }

  int threads_;
  Target target_;
  HostCompiler compiler_;
  KernelCache cache_;
  ModuleMemo modules_;
  std::optional<tbb::global_control> limit_;
  tbb::task_arena arena_;
  std::unique_ptr<Primitives> primitives_ =
      make_host_primitives([this](const std::function<void()>& work) { arena_.execute(work); });
};

}  // namespace

Target cpu_target(int vector_bits) {
  if (vector_bits > native_vector_bits()) {
    throw Error("this processor has vectors of up to {} bits, not {}", native_vector_bits(), vector_bits);
  }
  return {Target::Kind::cpu, vector_bits > 0 ? vector_bits : native_vector_bits()};
}

std::shared_ptr<Device> open_cpu(const CpuOptions& options, const WarningSink& warn) {
  return std::make_shared<CpuDevice>(options, warn);
}

}  // namespace biota::host::device
