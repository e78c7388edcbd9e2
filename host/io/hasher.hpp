// XXH3 over a stream of bytes: state hashes, checksums and cache keys.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "kernels/platform.hpp"

struct XXH3_state_s;

namespace biota::host::io {

class Hasher {
 public:
  Hasher();

  void add(std::string_view bytes);
  void add(u64 number) { add({reinterpret_cast<const char*>(&number), sizeof number}); }

  u64 digest() const;
  /// 128 bits as hex digits.
  std::string long_digest() const;

 private:
  std::unique_ptr<XXH3_state_s, void (*)(XXH3_state_s*)> state_;
};

}  // namespace biota::host::io
