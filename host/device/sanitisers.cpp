#include "host/device/sanitisers.hpp"

#include "host/system/memory.hpp"

#if BIOTA_HAS_ASAN
#include <sanitizer/asan_interface.h>
#elif BIOTA_HAS_TSAN
#include <sanitizer/tsan_interface.h>
#endif

namespace biota::host::device {

std::vector<std::string> sanitiser_flags() {
  // With checks inline, or at -O2, a kernel takes several times as long to compile.
  if (BIOTA_HAS_ASAN != 0) {
    return {"-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-fno-sanitize-address-use-after-scope",
            "--param=asan-instrumentation-with-call-threshold=0"};
  }
  if (BIOTA_HAS_TSAN != 0) return {"-O1", "-fsanitize=thread"};
  return {};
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

void Handover::send() {
#if BIOTA_HAS_TSAN
  __tsan_release(this);
#endif
}

void Handover::receive() {
#if BIOTA_HAS_TSAN
  __tsan_acquire(this);
#endif
}

}  // namespace biota::host::device
