// How well a block's threads would keep together on a GPU. It takes a warp to run each lane's nth visit to an
// instruction at once, which is the best that lock step could do.
#pragma once

#include <algorithm>
#include <unordered_set>
#include <vector>

#include "tests/cuda_sim/control.hpp"

namespace biota::cuda_sim {

class BlockProfile {
 public:
  BlockProfile(u64 threads, u64 instructions)
      : instructions_(instructions), visits_((threads + lanes - 1) / lanes * lanes * instructions) {}

  void note_instruction(u32 thread, u32 place) { ++visits_[index_of(thread, place)]; }
  void note_local_access() { ++local_accesses_; }

  void note_global_access(u32 thread, u32 place, u64 address, bool writes) {
    const u64 index = index_of(thread, place);
    const u64 request = index / lanes << 32 | visits_[index];
    sectors_.insert(address / 32 * 2 + (writes ? 1 : 0));
    requests_.insert(request);
    transfers_.insert(request * 0x9E3779B97F4A7C15 + address / 32);
  }

  /// And is ready for the next block.
  void add_to(Counters& counters) {
    for (auto warp = visits_.begin(); warp != visits_.end(); warp += lanes)
      counters.warp_instructions += *std::max_element(warp, warp + lanes);
    counters.traffic_bytes += 32 * sectors_.size();
    counters.requests += requests_.size();
    counters.requested_sectors += transfers_.size();
    counters.local_accesses += local_accesses_;
    *this = BlockProfile(visits_.size() / instructions_, instructions_);
  }

 private:
  static constexpr i64 lanes = 32;

  u64 index_of(u32 thread, u32 place) const {
    return (thread / lanes * instructions_ + place) * lanes + thread % lanes;
  }

  u64 instructions_;
  std::vector<u32> visits_;
  std::unordered_set<u64> sectors_;
  std::unordered_set<u64> requests_;
  std::unordered_set<u64> transfers_;
  u64 local_accesses_ = 0;
};

}  // namespace biota::cuda_sim
