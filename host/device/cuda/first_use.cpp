// The comparison of a GPU with the CPU, made when they first meet.
#include "kernels/first_use.hpp"

#include <algorithm>
#include <numeric>

#include "host/device/cuda_device.hpp"
#include "host/device/kernel_cache.hpp"
#include "host/device/kernels.hpp"

namespace biota::host::device {
namespace {

namespace first_use = kernels::first_use;

BIOTA_ENTRY_POINT(compute, kernels::first_use::Params);

void expect(bool agrees, std::string_view subject) {
  if (!agrees) throw Error("its {} differ from the CPU's", subject);
}

void compare_kernels(Gpu& gpu) {
  constexpr u64 count = 4 * first_use::block_threads;
  constexpr u64 results = count * first_use::subject_count;
  std::vector<u64> right(results + 1);
  for (u64 index = 0; index < count; ++index) first_use::compute({right.data(), &right[results]}, index);

  const Buffer buffer = gpu.allocate(sizeof(u64) * right.size());
  Kernels kernels(gpu,
                  fmt::format("#include \"kernels/first_use.hpp\"\nnamespace biota::kernels::first_use {{\n{}\n}}\n",
                              compute.definition(first_use::block_threads, compute.name)),
                  first_use::block_threads);
  kernels.launch(compute, {count, 1000}, {buffer.as<u64>(), buffer.as<u64>() + results});
  const std::vector<u64> given = gpu.fetch(buffer.as<u64>(), right.size());
  constexpr std::string_view subjects[] = {"integers", "floats", "elementary functions", "exchanges between threads"};
  for (u64 i = 0; i < results; ++i) expect(given[i] == right[i], subjects[i % first_use::subject_count]);
  expect(given.back() == right.back(), "atomic sums");
}

template <class T>
Buffer copy_to(Gpu& gpu, const std::vector<T>& values) {
  Buffer buffer = gpu.allocate(sizeof(T) * values.size());
  gpu.upload(buffer.as(), values.data(), buffer.bytes());
  return buffer;
}

void compare_thrust(Gpu& gpu) {
  // More than one block of Thrust's takes, so that its blocks must work together.
  constexpr u32 count = 20'000;
  std::vector<u64> keys(count);
  std::vector<u8> flags(count);
  std::vector<u32> indices(count);
  std::vector<u32> flagged;
  for (u32 i = 0; i < count; ++i) {
    keys[i] = u64{first_use::word_of(i) % 1000} << 27;
    flags[i] = first_use::word_of(i) % 3 == 0 ? 1 : 0;
    indices[i] = i;
    if (flags[i] != 0) flagged.push_back(i);
  }
  const Buffer device_keys = copy_to(gpu, keys);
  const Buffer device_flags = copy_to(gpu, flags);
  const Buffer device_indices = copy_to(gpu, indices);
  const Buffer output = gpu.allocate(sizeof(u32) * count);
  Primitives& thrust = gpu.primitives();

  expect(static_cast<u64>(thrust.sum(device_keys.as<i64>(), count)) == std::reduce(keys.begin(), keys.end()), "sums");
  expect(thrust.compact(device_flags.as(), output.as<u32>(), count) == flagged.size() &&
             gpu.fetch(output.as<u32>(), flagged.size()) == flagged,
         "compacted lists");
  thrust.sort_by_key(device_keys.as<u64>(), device_indices.as<u32>(), count);
  std::ranges::stable_sort(indices, {}, [&](u32 i) { return keys[i]; });
  expect(gpu.fetch(device_indices.as<u32>(), count) == indices, "sorted lists");
  thrust.queue_scan(device_indices.as<u32>(), output.as<u32>(), count);
  std::vector<u32> sums(count);
  std::exclusive_scan(indices.begin(), indices.end(), sums.begin(), 0U);
  expect(gpu.fetch(output.as<u32>(), count) == sums, "running sums");
}

}  // namespace

void compare_with_cpu(Gpu& gpu) {
  try {
    compare_kernels(gpu);
    compare_thrust(gpu);
  } catch (const Error& error) {
    throw Error(
        "the GPU failed its check against the CPU: {}. Update the driver, undo any overclocking, and run `biota doctor "
        "--verify`. Until that passes, use --backend cpu",
        error.what());
  }
}

/// A failure is not remembered: it may pass once the cause is mended, and checking again takes little time.
void check_on_first_use(Gpu& gpu) {
  KernelCache(KernelCache::default_folder("devices"), {}).get({"passed", BIOTA_VERSION, gpu.identity()}, [&] {
    compare_with_cpu(gpu);
    return std::string();
  });
}

}  // namespace biota::host::device
