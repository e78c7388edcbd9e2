#include "host/device/cuda_device.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "base/text.hpp"
#include "host/device/cuda/context.hpp"
#include "host/device/cuda/nvrtc.hpp"
#include "host/device/cuda/shared_gl_buffer.hpp"
#include "host/device/scratch.hpp"
#include "host/system/memory.hpp"
#include "host/system/process.hpp"

namespace biota::host::device {
namespace {

using cuda::Context;
using cuda::Driver;

CUdeviceptr on_device(const void* address) { return reinterpret_cast<CUdeviceptr>(address); }

class CudaModule final : public Module {
 public:
  /// A cubin is preferred: it needs no compiling, and PTX fails on a driver older than the toolkit.
  CudaModule(std::shared_ptr<const Context> context, const CudaBinary& binary) : context_(std::move(context)) {
    const Driver& driver = context_->enter();
    CUresult result = CUDA_ERROR_NO_BINARY_FOR_GPU;
    if (!binary.cubin.empty()) result = driver.cuModuleLoadData(&module_, binary.cubin.data());
    if (result == CUDA_ERROR_NO_BINARY_FOR_GPU) result = driver.cuModuleLoadData(&module_, binary.ptx.c_str());
    driver.check(result, "loading kernels");
  }
  CudaModule(const CudaModule&) = delete;
  CudaModule& operator=(const CudaModule&) = delete;
  ~CudaModule() override {
    context_->enter().cuStreamSynchronize(context_->stream());
    context_->enter().cuModuleUnload(module_);
  }

  Kernel kernel(const std::string& name, int block_threads) override {
    const Driver& driver = context_->enter();
    CUfunction function = nullptr;
    driver.check(driver.cuModuleGetFunction(&function, module_, name.c_str()), "looking for the kernel " + name);
    int limit = 0;
    driver.check(driver.cuFuncGetAttribute(&limit, CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK, function),
                 "asking about " + name);
    if (block_threads > limit)
      throw Error("the kernel {} needs {} threads a block, but this GPU allows it {}", name, block_threads, limit);
    return {function, block_threads};
  }

 private:
  std::shared_ptr<const Context> context_;
  CUmodule module_ = nullptr;
};

class CudaDevice final : public Device {
 public:
  CudaDevice(int index, const WarningSink& warn)
      : context_(std::make_shared<Context>(index)),
        architecture_(10 * context_->attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR) +
                      context_->attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR)),
        processors_(context_->attribute(CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT)),
        cache_(KernelCache::default_folder(), warn) {
    nvrtc_.nearest_architecture(architecture_);
    start_thrust();
  }

  std::string_view name() const override { return "cuda"; }
  std::string description() const override {
    return fmt::format("{}, sm_{}, {}, {}, driver for CUDA {}", context_->name(), architecture_,
                       count_of(processors_, "multiprocessor"), format_bytes(static_cast<double>(memory().second)),
                       cuda::version_text(context_->enter().version()));
  }
  Target target() const override { return Target::cuda(); }
  u64 parallelism() const override { return u64{512} * processors_; }

  void require_memory(double bytes, std::string_view what) const override {
    system::require_memory(bytes, memory().first, what, "GPU memory");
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

  /// From pageable memory the driver has taken its copy by the time it returns.
  void upload(void* to, const void* from, u64 bytes) override {
    const Driver& driver = context_->enter();
    if (bytes > 0)
      driver.check(driver.cuMemcpyHtoDAsync(on_device(to), from, bytes, context_->stream()), "copying to the GPU");
  }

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
    return std::make_unique<CudaModule>(context_, nvrtc_.build(source, architecture_, cache_));
  }

  Primitives& primitives() override { return *primitives_; }

  void synchronise() override {
    const Driver& driver = context_->enter();
    driver.check(driver.cuStreamSynchronize(context_->stream()), "running kernels");
  }

 private:
  /// Free and total.
  std::pair<std::size_t, std::size_t> memory() const {
    const Driver& driver = context_->enter();
    std::pair<std::size_t, std::size_t> bytes;
    driver.check(driver.cuMemGetInfo(&bytes.first, &bytes.second), "asking about memory");
    return bytes;
  }

  /// Thrust's CUDA build needs the CUDA runtime. A device that shares the host's memory can do without.
  void start_thrust() {
    const Buffer probe = CudaDevice::allocate(1);
    primitives_ =
        make_cuda_primitives(context_->stream(), probe.as(), scratch_, [this](const std::function<void()>& work) {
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
    primitives_ = make_host_primitives([this](const std::function<void()>& work) {
      synchronise();
      work();
    });
  }

  void launch_with(Kernel kernel, Work work, const void* params, u64 /*bytes*/) override {
    // About a tenth of a second for a multiprocessor that is slow at doubles. A display's watchdog allows two.
    constexpr double instructions_per_processor = 1e9;
    constexpr u64 max_blocks = u64{1} << 30;
    const u64 threads = kernel.block_threads;
    const auto affordable = static_cast<u64>(instructions_per_processor * processors_ / std::max(work.cost, 1.0));
    const u64 piece = std::min(std::max(affordable, 4 * parallelism()) / threads + 1, max_blocks) * threads;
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

std::shared_ptr<Device> open_cuda(int index, const WarningSink& warn) {
  return std::make_shared<CudaDevice>(index, warn);
}

}  // namespace biota::host::device
