#include "host/sparse/block_kernels.hpp"

#include <cstring>

#include "dsl/cell/emit_blocks.hpp"
#include "host/device/kernel_cache.hpp"
#include "host/system/process.hpp"

namespace biota::host::sparse {

BlockKernels block_kernels(std::string_view rule, const Target& target,
                           const std::function<dsl::cell::BlockPlan()>& plan) {
  using device::KernelCache;
  const auto make = [&] {
    const dsl::cell::BlockPlan made = plan();
    return std::string(system::as_chars(std::span(&made.layout, 1))) + emit_blocks(made, target);
  };
  const std::optional<std::string> build = system::build_identity();
  const std::string machine = fmt::format("{} {}", target.is_cuda(), target.vector_bits);
  // The cache of the compiled kernels warns if the folder cannot be used.
  const std::string entry =
      build ? KernelCache(KernelCache::default_folder("plans"), {}).get({*build, machine, rule}, make) : make();
  BlockKernels kernels{{}, entry.substr(sizeof kernels.layout)};
  std::memcpy(&kernels.layout, entry.data(), sizeof kernels.layout);
  return kernels;
}

}  // namespace biota::host::sparse
