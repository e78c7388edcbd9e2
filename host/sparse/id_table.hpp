// A hash table of the numbers of things that are stored elsewhere.
#pragma once

#include <span>
#include <utility>

#include "host/system/memory.hpp"

namespace biota::host::sparse {

/// Multiplies, and folds the high half of the product into the low. The constants are random odd numbers.
inline u64 mix(u64 a, u64 b) {
  const auto product = static_cast<__uint128_t>(a ^ 0x9E3779B97F4A7C15) * (b ^ 0xD6E8FEB86659FD93);
  return static_cast<u64>(product >> 64) ^ static_cast<u64>(product);
}

/// 32 well-mixed bits.
inline u32 hash_of(u64 a, u64 b) { return static_cast<u32>(mix(a, b) * 0x9E3779B97F4A7C15 >> 32); }

/// Open addressing. An entry is a hash and then a number that is not 0, so that a search reads only what it is likely
/// to be after, and growing reads nothing else at all. The high bits of a hash give its place.
class IdTable {
 public:
  /// With room for that many.
  explicit IdTable(u64 entries = 0) {
    while (most() < entries) ++bits_;
    pages_ = system::Pages(sizeof(u64) << bits_);
    pages_.populate();
  }

  u64 bytes() const { return pages_.bytes(); }

  void prefetch(u32 hash) const { __builtin_prefetch(&entries()[hash >> (32 - bits_)]); }

  /// The number for which `matches` holds, or 0.
  template <class Matches>
  BIOTA_INLINE u32 find(u32 hash, const Matches& matches) const {
    const std::span<u64> all = entries();
    for (u64 place = hash >> (32 - bits_); all[place] != 0; place = (place + 1) & (all.size() - 1)) {
      if (all[place] >> 32 == hash && matches(static_cast<u32>(all[place]))) return static_cast<u32>(all[place]);
    }
    return 0;
  }

  /// If there is no memory it throws an Error, and is as it was.
  void add(u32 hash, u32 number) {
    if (count_ == most()) grow();
    put(u64{hash} << 32 | number);
  }

 private:
  std::span<u64> entries() const { return {reinterpret_cast<u64*>(pages_.data()), u64{1} << bits_}; }
  u64 most() const { return (u64{5} << bits_) / 8; }

  void put(u64 entry) {
    const std::span<u64> all = entries();
    u64 place = entry >> (64 - bits_);
    while (all[place] != 0) place = (place + 1) & (all.size() - 1);
    all[place] = entry;
    ++count_;
  }

  void grow() {
    IdTable larger(2 * most());
    for (const u64 entry : entries()) {
      if (entry != 0) larger.put(entry);
    }
    *this = std::move(larger);
  }

  system::Pages pages_;
  int bits_ = 10;
  u64 count_ = 0;
};

}  // namespace biota::host::sparse
