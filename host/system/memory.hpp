// Large blocks of host memory, and how much of it there is.
#pragma once

#include <memory>
#include <string_view>

#include "base/error.hpp"
#include "kernels/platform.hpp"

namespace biota::host::system {

/// Zero-filled, aligned to a page, on huge pages where the system allows.
class Pages {
 public:
  Pages() = default;
  /// Throws an Error if the system refuses.
  explicit Pages(u64 bytes);
  /// Backed by a temporary file without a name, so the system may take their memory back. Throws an Error if there is
  /// no room for the file.
  static Pages on_disk(u64 bytes);

  u8* data() const { return block_.get(); }
  u64 bytes() const { return block_ ? block_.get_deleter().bytes : 0; }
  /// Backs them all with memory now, which is quicker than a fault for each.
  void populate() const;
  /// The contents stay, up to the new size, but may move. Throws an Error if the system refuses.
  void resize(u64 bytes);

 private:
  struct Unmap {
    u64 bytes;
    void operator()(u8* address) const;
  };
  std::unique_ptr<u8, Unmap> block_;
};

/// What this process could still allocate: the least of free memory, its control group's limit, its own,
/// and BIOTA_MEMORY_LIMIT.
u64 available_memory();

u64 resident_memory();
/// The most that this process has had resident.
u64 peak_memory();

/// The cores that this process may use, by its affinity and its control group's quota.
int available_cores();

/// Whether it has been confined to some of the machine's cores.
bool is_bound_to_cores();

class OutOfMemory : public Error {
 public:
  using Error::Error;
};

/// Throws OutOfMemory unless `needed` bytes fit. `what` starts the sentence "... needs 3 GiB of `kind`".
void require_memory(double needed, u64 available, std::string_view what, std::string_view kind = "memory");
/// In this process. Asking takes a while, so a small need is taken on trust.
void require_memory(double needed, std::string_view what);

}  // namespace biota::host::system
