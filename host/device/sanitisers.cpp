#include "host/device/sanitisers.hpp"

#include <algorithm>
#include <thread>

#include "host/system/memory.hpp"

#if BIOTA_HAS_ASAN
#include <sanitizer/asan_interface.h>
#endif

namespace biota::host::device {

std::vector<std::string> sanitiser_flags() {
  if (BIOTA_HAS_ASAN == 0 && BIOTA_HAS_TSAN == 0) return {};
  // At -O2, with inlining forced, or with ASan's checks inline, a kernel takes several times as long to compile.
  std::vector<std::string> flags{"-O1", "-Dalways_inline=", "--param=asan-instrumentation-with-call-threshold=0",
                                 "-fno-sanitize-address-use-after-scope", "-fno-sanitize-recover=all"};
  flags.emplace_back(BIOTA_HAS_ASAN != 0 ? "-fsanitize=address,undefined" : "-fsanitize=thread");
  return flags;
}

Buffer allocate_host_buffer(u64 bytes) {
#if BIOTA_HAS_ASAN
  constexpr u64 fence = 1 << 16;
  const std::shared_ptr<system::Pages> pages(new system::Pages(bytes + 2 * fence), [bytes](system::Pages* old) {
    __asan_unpoison_memory_region(old->data(), fence);
    __asan_unpoison_memory_region(old->data() + fence + bytes, fence);
    delete old;
  });
  __asan_poison_memory_region(pages->data(), fence);
  __asan_poison_memory_region(pages->data() + fence + bytes, fence);
#else
  constexpr u64 fence = 0;
  const auto pages = std::make_shared<system::Pages>(bytes);
#endif
  return {std::shared_ptr<void>(pages, pages->data() + fence), bytes};
}

void share_among_plain_threads(int threads, u64 indices, const std::function<void(u64 first, u64 end)>& run) {
  const u64 shares = std::clamp<u64>(indices, 1, threads);
  std::vector<std::jthread> others;
  for (u64 i = 1; i < shares; ++i) others.emplace_back(run, indices * i / shares, indices * (i + 1) / shares);
  run(0, indices / shares);
}

}  // namespace biota::host::device
