#include "tests/cuda_sim/uploads.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace biota::cuda_sim {
namespace {

bool lies_in(const std::string& block, const char* address) {
  return reinterpret_cast<u64>(address) - reinterpret_cast<u64>(block.data()) < block.size();
}

}  // namespace

void* Uploads::allocate_pinned(u64 bytes) { return pinned_.emplace_back(bytes, static_cast<char>(poison)).data(); }

void Uploads::free_pinned(void* address) {
  const auto block = std::ranges::find_if(pinned_, [&](const std::string& each) { return each.data() == address; });
  if (block == pinned_.end()) throw Fault(CUDA_ERROR_INVALID_VALUE, "that is not pinned memory");
  catch_up();
  if (std::ranges::any_of(in_flight_, [&](const auto& source) { return lies_in(*block, source.first); }))
    throw Fault(CUDA_ERROR_INVALID_VALUE, "pinned memory was freed while a copy may be reading it");
  pinned_.erase(block);
}

void Uploads::catch_up() {
  const Copy copy = std::exchange(waiting_, {});
  if (copy.bytes == 0) return;
  std::memcpy(copy.to, copy.from, copy.bytes);
  if (std::ranges::any_of(pinned_, [&](const std::string& block) { return lies_in(block, copy.from); }))
    in_flight_.emplace_back(copy.from, std::string(copy.from, copy.bytes));
}

void Uploads::finish() {
  for (const auto& [source, held] : std::exchange(in_flight_, {})) {
    if (held != std::string_view(source, held.size()))
      throw Fault(CUDA_ERROR_INVALID_VALUE, "pinned memory was changed while a copy may have been reading it");
  }
}

}  // namespace biota::cuda_sim
