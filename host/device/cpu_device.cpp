#include "host/device/cpu_device.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <cstring>

#include "base/error.hpp"
#include "base/text.hpp"
#include "host/device/host_compiler.hpp"
#include "host/device/module_memo.hpp"
#include "host/device/processor.hpp"
#include "host/device/sanitisers.hpp"
#include "host/device/shared_object.hpp"
#include "host/system/memory.hpp"
#include "host/system/stopwatch.hpp"
#include "kernels/embedded.hpp"

namespace biota::host::device {
namespace {

class CpuModule final : public Module {
 public:
  CpuModule(std::string_view bytes, u64 threads) : object_(bytes), threads_(threads) {}
  Kernel kernel(const std::string& name, int block_threads) override {
    return {object_.symbol(name), block_threads, threads_};
  }

 private:
  SharedObject object_;
  u64 threads_;
};

class CpuDevice final : public Device {
 public:
  CpuDevice(const CpuOptions& options, const WarningSink& warn)
      : threads_(options.threads > 0 ? options.threads : system::available_cores()),
        target_(cpu_target(options.vector_bits)),
        compiler_(HostCompiler::find(target_.vector_bits)),
        cache_(KernelCache::default_folder(), warn),
        width_(threads_) {}

  std::string_view name() const override { return "cpu"; }
  std::string description() const override {
    return fmt::format("{}, {}, {}-bit vectors, compiled by {}", processor_name(), count_of(threads_, "thread"),
                       target_.vector_bits, compiler_.path().string());
  }
  Target target() const override { return target_; }
  u64 parallelism() const override { return width_; }

  std::vector<int> widths() const override {
    std::vector<int> counts{threads_};
    for (const int count : {1, threads_ / 2, threads_ / 4}) {
      if (count > 0 && std::ranges::count(counts, count) == 0) counts.push_back(count);
    }
    return counts;
  }
  void set_width(int width) override { width_ = width; }

  void require_memory(double bytes, std::string_view what) const override { system::require_memory(bytes, what); }

  Buffer allocate(u64 bytes) override { return allocate_host_buffer(bytes); }
  void upload(void* to, const void* from, u64 bytes) override { copy(to, from, bytes); }
  void download(void* to, const void* from, u64 bytes) override { copy(to, from, bytes); }
  void copy(void* to, const void* from, u64 bytes) override {
    if (bytes > 0) std::memcpy(to, from, bytes);
  }

  std::unique_ptr<Module> compile(const std::string& source) override {
    return modules_.get(source, [&] {
      return std::make_unique<CpuModule>(compiler_.build(kernels::expand_includes(source), cache_), threads_);
    });
  }

  Primitives& primitives() override { return *primitives_; }
  void synchronise() override {}

 private:
  /// To start TBB takes a millisecond, which a run that never shares its work is spared.
  tbb::task_arena& arena_of(int width) {
    // The pool otherwise stops at the number of cores.
    if (arenas_.empty() && threads_ > tbb::info::default_concurrency())
      limit_.emplace(tbb::global_control::max_allowed_parallelism, threads_);
    return arenas_.try_emplace(width, width).first->second;
  }

  /// Work that takes that long on one thread. A worker that has had nothing to do for a while has gone to sleep, and to
  /// wake it costs some ten times more than to hand work to one that is awake.
  bool is_worth_sharing(double seconds) const {
    constexpr double least_shared = 10e-6;
    constexpr double least_worth_waking = 100e-6;
    const bool is_awake = since_shareable_work_.seconds() < least_worth_waking;
    return seconds >= (is_awake ? least_shared : least_worth_waking);
  }

  void launch_with(Kernel kernel, Work work, const void* params, u64 /*bytes*/) override {
    const auto entry = reinterpret_cast<void (*)(const void*, u64, u64)>(kernel.entry);
    if (BIOTA_HAS_TSAN != 0)
      return share_among_plain_threads(width_, work.indices, [&](u64 first, u64 end) { entry(params, first, end); });
    const double cost = std::max(work.cost, 1.0);
    const auto grain = static_cast<u64>(instructions_worth_sharing / cost) + 1;
    if (width_ == 1 || work.indices < 2 * grain) return entry(params, 0, work.indices);

    // A cost is only a guess, so it is scaled by how long the kernel's last launches took.
    constexpr double usual_seconds_of_instruction = 2e-10;
    double& scale = seconds_of_instruction_.try_emplace(kernel.entry, usual_seconds_of_instruction).first->second;
    const double instructions = cost * static_cast<double>(work.indices);
    std::atomic<double> seconds = 0;
    const auto run = [&](const tbb::blocked_range<u64>& range) {
      const system::Stopwatch stopwatch;
      entry(params, range.begin(), range.end());
      seconds.fetch_add(stopwatch.seconds(), std::memory_order_relaxed);
    };
    const tbb::blocked_range<u64> all(0, work.indices, grain);
    is_worth_sharing(scale * instructions) ? arena_of(width_).execute([&] { tbb::parallel_for(all, run); }) : run(all);
    scale = (scale + seconds / instructions) / 2;
    since_shareable_work_ = {};
  }

  void run_primitive(u64 items, const std::function<void()>& work) {
    constexpr double seconds_of_item = 4e-9;
    const bool shares = BIOTA_HAS_TSAN == 0 && is_worth_sharing(seconds_of_item * static_cast<double>(items));
    arena_of(shares ? width_ : 1).execute(work);
  }

  int threads_;
  Target target_;
  HostCompiler compiler_;
  KernelCache cache_;
  ModuleMemo modules_;
  std::optional<tbb::global_control> limit_;
  /// By their numbers of threads.
  std::map<int, tbb::task_arena> arenas_;
  int width_;
  /// By kernel.
  std::map<void*, double> seconds_of_instruction_;
  system::Stopwatch since_shareable_work_;
  std::unique_ptr<Primitives> primitives_ =
      make_host_primitives([this](u64 items, const std::function<void()>& work) { run_primitive(items, work); });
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
