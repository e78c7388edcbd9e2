#include "host/io/hasher.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <bit>

namespace biota::host::io {

static_assert(std::endian::native == std::endian::little, "hashes and checkpoints are of little-endian bytes");

Hasher::Hasher() : state_(XXH3_createState(), [](XXH3_state_t* state) { XXH3_freeState(state); }) {
  if (!state_) throw std::bad_alloc();
  XXH3_64bits_reset(state_.get());
}

void Hasher::add(std::string_view bytes) { XXH3_64bits_update(state_.get(), bytes.data(), bytes.size()); }

u64 Hasher::digest() const { return XXH3_64bits_digest(state_.get()); }

std::string Hasher::long_digest() const {
  const XXH128_hash_t hash = XXH3_128bits_digest(state_.get());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

}  // namespace biota::host::io
