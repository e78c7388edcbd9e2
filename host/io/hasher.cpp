#include "host/io/hasher.hpp"

#include <fmt/format.h>

// `add_zeros` works on the state's members, so their layout must be that of the code that is compiled here.
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <bit>
#include <cstring>

namespace biota::host::io {
namespace {

// XXH3 takes its input in blocks of 16 stripes, each of 8 lanes of 8 bytes. A stripe adds to each lane's accumulator,
// and after a block the accumulators are scrambled. What a stripe of zeros adds depends on its place alone.
constexpr u64 hash_lanes = 8;
constexpr u64 stripes_in_block = 16;
constexpr u64 hash_block_bytes = 8 * hash_lanes * stripes_in_block;

u64 secret_word(u64 number) {
  u64 word = 0;
  std::memcpy(&word, XXH3_kSecret + 8 * number, sizeof word);
  return word;
}

u64 added_by_zeros(u64 lane, u64 stripes) {
  u64 sum = 0;
  for (u64 stripe = 0; stripe < stripes; ++stripe)
    sum += (secret_word(stripe + lane) >> 32) * (secret_word(stripe + lane) & 0xFFFFFFFF);
  return sum;
}

/// The state's buffer holds only zeros, and so is the same after them.
void skip_zero_blocks(XXH3_state_t& state, u64 blocks) {
  std::array<u64, hash_lanes> sums{};
  std::array<u64, hash_lanes> begun{};
  std::array<u64, hash_lanes> whole{};
  for (u64 lane = 0; lane < hash_lanes; ++lane) {
    begun[lane] = added_by_zeros(lane, state.nbStripesSoFar);
    whole[lane] = added_by_zeros(lane, stripes_in_block);
    sums[lane] = state.acc[lane] - begun[lane];
  }
  for (u64 block = 0; block < blocks; ++block) {
    BIOTA_UNROLL
    for (u64 lane = 0; lane < hash_lanes; ++lane) {
      u64 sum = sums[lane] + whole[lane];
      asm("" : "+r"(sum));  // Vectors without a multiply of 64 bits would be slower than plain registers.
      sums[lane] = (sum ^ sum >> 47 ^ secret_word(stripes_in_block + lane)) * XXH_PRIME32_1;
    }
  }
  for (u64 lane = 0; lane < hash_lanes; ++lane) state.acc[lane] = sums[lane] + begun[lane];
  state.totalLen += blocks * hash_block_bytes;
}

}  // namespace

static_assert(std::endian::native == std::endian::little, "hashes and checkpoints are of little-endian bytes");

struct Hasher::State : XXH3_state_t {};

Hasher::Hasher() : state_(new State(), [](State* state) { delete state; }) { XXH3_64bits_reset(state_.get()); }

void Hasher::add(std::string_view bytes) { XXH3_64bits_update(state_.get(), bytes.data(), bytes.size()); }

void Hasher::add_zeros(u64 count) {
  static constexpr std::array<char, 2 * hash_block_bytes> zeros{};
  // This many leave nothing else in the state's buffer.
  constexpr u64 flushing = 2 * sizeof state_->buffer + 1;
  const u64 blocks = (count - std::min(count, flushing)) / hash_block_bytes;
  add({zeros.data(), count - blocks * hash_block_bytes});
  if (blocks > 0) skip_zero_blocks(*state_, blocks);
}

u64 Hasher::digest() const { return XXH3_64bits_digest(state_.get()); }

std::string Hasher::long_digest() const {
  const XXH128_hash_t hash = XXH3_128bits_digest(state_.get());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

std::array<u64, 2> wide_digest(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return {hash.low64, hash.high64};
}

}  // namespace biota::host::io
