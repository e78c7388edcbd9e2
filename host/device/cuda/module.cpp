#include "host/device/cuda/module.hpp"

#include <algorithm>

#include "host/system/memory.hpp"

namespace biota::host::device::cuda {
namespace {

std::vector<std::string> kernel_names(std::string_view ptx) {
  constexpr std::string_view keyword = ".entry ";
  std::vector<std::string> names;
  for (std::size_t at = ptx.find(keyword); at != std::string_view::npos; at = ptx.find(keyword, at)) {
    at += keyword.size();
    names.emplace_back(ptx.substr(at, ptx.find('(', at) - at));
  }
  return names;
}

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
    CUfunction function = find(name);
    const Driver& driver = context_->enter();
    int blocks = 0;
    driver.check(driver.cuOccupancyMaxActiveBlocksPerMultiprocessor(&blocks, function, block_threads, 0),
                 "asking about " + name);
    const int limit = attribute_of(function, CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK);
    if (block_threads > limit || blocks == 0)
      throw Error("the kernel {} needs {} threads a block, but this GPU allows it {}", name, block_threads, limit);
    return {function, block_threads,
            u64{1} * blocks * block_threads * context_->attribute(CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT),
            attribute_of(function, CU_FUNC_ATTRIBUTE_SHARED_SIZE_BYTES) > 0};
  }

  /// The driver keeps the largest stack that it has met for every thread that the GPU can hold, however few are
  /// launched. Left to itself it takes that memory at the launch, after the model has been told that it is free.
  void reserve_stack_of(const std::string& name) {
    const Driver& driver = context_->enter();
    const auto wanted = static_cast<std::size_t>(attribute_of(find(name), CU_FUNC_ATTRIBUTE_LOCAL_SIZE_BYTES));
    std::size_t reserved = 0;
    driver.check(driver.cuCtxGetLimit(&reserved, CU_LIMIT_STACK_SIZE), "asking about stacks");
    if (wanted <= reserved) return;
    system::require_memory(static_cast<double>((wanted - reserved) * context_->most_threads()),
                           context_->memory().first, "the stack of the kernel " + name, "GPU memory");
    driver.check(driver.cuCtxSetLimit(CU_LIMIT_STACK_SIZE, wanted), "reserving stacks");
  }

 private:
  CUfunction find(const std::string& name) const {
    const Driver& driver = context_->enter();
    CUfunction function = nullptr;
    driver.check(driver.cuModuleGetFunction(&function, module_, name.c_str()), "looking for the kernel " + name);
    return function;
  }

  int attribute_of(CUfunction function, CUfunction_attribute which) const {
    const Driver& driver = context_->enter();
    int value = 0;
    driver.check(driver.cuFuncGetAttribute(&value, which, function), "asking about a kernel");
    return value;
  }

  std::shared_ptr<const Context> context_;
  CUmodule module_ = nullptr;
};

}  // namespace

std::unique_ptr<Module> load_module(std::shared_ptr<const Context> context, const CudaBinary& binary) {
  auto module = std::make_unique<CudaModule>(std::move(context), binary);
  for (const std::string& name : kernel_names(binary.ptx)) module->reserve_stack_of(name);
  return module;
}

}  // namespace biota::host::device::cuda
