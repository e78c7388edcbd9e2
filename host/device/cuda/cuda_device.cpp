#include "host/device/cuda_device.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "base/text.hpp"
#include "host/device/cuda/module.hpp"
#include "host/device/cuda/nvrtc.hpp"
#include "host/device/cuda/shared_gl_buffer.hpp"
#include "host/device/cuda/staging.hpp"
#include "host/device/scratch.hpp"
#include "host/system/memory.hpp"
#include "host/system/process.hpp"

namespace biota::host::device {
namespace {

using cuda::Context;
using cuda::Driver;

CUdeviceptr on_device(const void* address) { return reinterpret_cast<CUdeviceptr>(address); }

class CudaDevice final : public Gpu {
 public:
  CudaDevice(int index, const WarningSink& warn)
      : context_(std::make_shared<Context>(index)),
        architecture_(10 * context_->attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR) +
                      context_->attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR)),
        processors_(context_->attribute(CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT)),
        cache_(KernelCache::default_folder(), warn) {
    nvrtc_.try_compiling(architecture_);
    start_thrust();
    try_thrust();
  }

  std::string_view name() const override { return "cuda"; }
  std::string description() const override {
    return fmt::format("{}, sm_{}, {}, {}, driver for CUDA {}", context_->name(), architecture_,
                       count_of(processors_, "multiprocessor"),
                       format_bytes(static_cast<double>(context_->memory().second)),
                       cuda::version_text(context_->enter().version()));
  }
  std::string identity() const override {
    // The driver's own version is in the name of its file.
    return fmt::format("{} {} {} {}", description(), context_->uuid(), context_->enter().library.file().string(),
                       nvrtc_.version());
  }
  Target target() const override { return Target::cuda(); }
  u64 parallelism() const override { return most_threads_; }
  u64 thread_cycles() const override { return thread_cycles_; }

  std::vector<int> widths() const override { return {widest_block, 64, 32}; }
  void set_width(int width) override { width_ = width; }

  void require_memory(double bytes, std::string_view what) const override {
    system::require_memory(bytes, context_->memory().first, what, "GPU memory");
  }

  Buffer allocate(u64 bytes) override {
    const Driver& driver = context_->enter();
    const u64 size = std::max<u64>(bytes, 1);
    CUdeviceptr address = 0;
    driver.check(driver.cuMemAlloc(&address, size), "allocating " + format_bytes(static_cast<double>(size)));
    const auto release = [context = context_](void* memory) {
      context->enter().cuStreamSynchronize(context->stream());
      context->enter().cuMemFree(on_device(memory));
    };
    Buffer buffer(std::shared_ptr<void>(std::bit_cast<void*>(address), release), bytes);
    driver.check(driver.cuMemsetD8Async(address, 0, size, context_->stream()), "clearing memory");
    return buffer;
  }

  void upload(void* to, const void* from, u64 bytes) override { staging_.upload(on_device(to), from, bytes); }

  void download(void* to, const void* from, u64 bytes) override {
    const Driver& driver = context_->enter();
    if (bytes > 0)
      driver.check(driver.cuMemcpyDtoHAsync(to, on_device(from), bytes, context_->stream()), "copying from the GPU");
    synchronise();
  }

  void copy(void* to, const void* from, u64 bytes) override {
    const Driver& driver = context_->enter();
    if (bytes > 0)
      driver.check(driver.cuMemcpyDtoDAsync(on_device(to), on_device(from), bytes, context_->stream()),
                   "copying on the GPU");
  }

  std::unique_ptr<SharedBuffer> share_gl_buffer(u32 name) override { return cuda::share_gl_buffer(context_, name); }

  std::unique_ptr<Module> compile(const std::string& source) override {
    return load_module(context_, nvrtc_.build(source, architecture_, cache_));
  }

  Primitives& primitives() override { return *primitives_; }

  void synchronise() override { staging_.synchronise(); }

 private:
  static constexpr int widest_block = 256;

  u64 cycles_for_a_thread() const {
    // A display's watchdog allows two seconds, and a launch may take several waves of threads.
    constexpr u64 milliseconds = 100;
    if (context_->attribute(CU_DEVICE_ATTRIBUTE_KERNEL_EXEC_TIMEOUT) == 0) return 0;
    const u64 kilohertz = context_->attribute(CU_DEVICE_ATTRIBUTE_CLOCK_RATE);
    return milliseconds * kilohertz;
  }

  /// Thrust's CUDA build needs the CUDA runtime. A device that shares the host's memory can do without.
  void start_thrust() {
    const Buffer probe = CudaDevice::allocate(1);
    primitives_ = make_cuda_primitives(
        context_->stream(), probe.as(), scratch_, [this](u64 /*items*/, const std::function<void()>& work) {
          context_->enter();
          try {
            work();
          } catch (const std::exception& error) {
            throw Error("CUDA failed while sorting, scanning or summing: {}", error.what());
          }
        });
    if (primitives_) return;
    if (context_->attribute(CU_DEVICE_ATTRIBUTE_INTEGRATED) == 0 ||
        context_->attribute(CU_DEVICE_ATTRIBUTE_PAGEABLE_MEMORY_ACCESS) == 0) {
      throw Error("the CUDA runtime does not start on this driver. Update the driver to one for CUDA {}",
                  cuda::version_text(CUDA_VERSION));
    }
    primitives_ = make_host_primitives([this](u64 /*items*/, const std::function<void()>& work) {
      synchronise();
      work();
    });
  }

  /// Its kernels were compiled with Biota, perhaps for other GPUs, and only a launch shows that.
  void try_thrust() {
    const Buffer zeros = CudaDevice::allocate(sizeof(i64));
    try {
      primitives_->sum(zeros.as<i64>(), 1);
    } catch (const Error& error) {
      throw Error("{}. Update the driver to one for CUDA {}, or build Biota on this machine, for its sm_{}",
                  error.what(), cuda::version_text(CUDA_VERSION), architecture_);
    }
  }

  void launch_with(Kernel kernel, Work work, const void* params, u64 /*bytes*/) override {
    // About a tenth of a second for a multiprocessor that is slow at doubles. A display's watchdog allows two.
    constexpr double instructions_per_processor = 1e9;
    // With fewer, much of the GPU would stand idle at the end of each piece.
    constexpr u64 least_waves = 4;
    constexpr u64 max_blocks = u64{1} << 30;
    const u64 threads = kernel.needs_whole_block ? kernel.block_threads : std::min(kernel.block_threads, width_);
    const auto affordable = static_cast<u64>(instructions_per_processor * processors_ / std::max(work.cost, 1.0));
    const u64 piece =
        std::min((std::max(affordable, least_waves * kernel.resident_indices) - 1) / threads + 1, max_blocks) * threads;
    const Driver& driver = context_->enter();
    for (u64 begin = 0; begin < work.indices; begin += piece) {
      u64 end = std::min(begin + piece, work.indices);
      std::array<void*, 3> arguments{const_cast<void*>(params), &begin, &end};
      driver.check(driver.cuLaunchKernel(static_cast<CUfunction>(kernel.entry), (end - begin + threads - 1) / threads,
                                         1, 1, threads, 1, 1, 0, context_->stream(), arguments.data(), nullptr),
                   "launching a kernel");
    }
  }

  std::shared_ptr<const Context> context_;
  int architecture_;
  int processors_;
  u64 most_threads_ = context_->most_threads();
  u64 thread_cycles_ = cycles_for_a_thread();
  int width_ = widest_block;
  cuda::Staging staging_{context_};
  cuda::Nvrtc nvrtc_;
  KernelCache cache_;
  Scratch scratch_{*this};
  std::unique_ptr<Primitives> primitives_;
};

}  // namespace

bool cuda_driver_is_installed() {
  return system::environment_variable("BIOTA_CUDA_DRIVER") ||
         dlopen(Driver::path().c_str(), RTLD_NOW | RTLD_LOCAL) != nullptr;
}

int cuda_device_count() { return Driver().device_count(); }

std::shared_ptr<Gpu> open_cuda(int index, const WarningSink& warn) { return std::make_shared<CudaDevice>(index, warn); }

}  // namespace biota::host::device
