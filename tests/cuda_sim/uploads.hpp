// Copies to the device, made as late as the driver's documents allow, so that a source that is reused too soon shows.
#pragma once

#include <list>
#include <string>

#include "tests/cuda_sim/memory.hpp"

namespace biota::cuda_sim {

class Uploads {
 public:
  void* allocate_pinned(u64 bytes);
  void free_pinned(void* address);

  /// The source is not read yet.
  void begin(u8* to, const void* from, u64 bytes) { waiting_ = {to, static_cast<const char*>(from), bytes}; }
  /// Makes the copy that was begun. Call it before anything else that is ordered on the stream.
  void catch_up();
  /// A GPU may still be reading pinned memory until the host has waited for it. Throws a Fault if any has changed.
  void finish();

 private:
  struct Copy {
    u8* to = nullptr;
    const char* from = nullptr;
    u64 bytes = 0;
  };

  std::list<std::string> pinned_;
  Copy waiting_;
  /// The pinned sources that have been read since the last wait, with what they held.
  std::vector<std::pair<const char*, std::string>> in_flight_;
};

}  // namespace biota::cuda_sim
