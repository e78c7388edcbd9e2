// XXH3 over a stream of bytes: state hashes, checksums and cache keys.
#pragma once

#include <array>
#include <memory>
#include <string>
#include <string_view>

#include "kernels/platform.hpp"

namespace biota::host::io {

class Hasher {
 public:
  Hasher();

  void add(std::string_view bytes);
  void add(u64 number) { add({reinterpret_cast<const char*>(&number), sizeof number}); }
  /// As adding that many zero bytes, in about a fiftieth of the time.
  void add_zeros(u64 count);

  u64 digest() const;
  /// 128 bits as hex digits.
  std::string long_digest() const;

 private:
  struct State;

  std::unique_ptr<State, void (*)(State*)> state_;
};

/// XXH3's 128 bits, with the low half first.
std::array<u64, 2> wide_digest(std::string_view bytes);

}  // namespace biota::host::io
