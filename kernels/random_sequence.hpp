// A stream of random numbers for serial code on the host.
#pragma once

#include "kernels/random.hpp"

namespace biota::kernels {

/// Draws 0, 1, 2, ... of one key for a serial program, computed in vectorised batches.
class RandomSequence {
 public:
  BIOTA_INLINE explicit RandomSequence(RandomKey key) : key_(key) {}

  BIOTA_INLINE RandomBits next() {
    const u64 slot = drawn_ % batch;
    if (slot == 0) refill();
    ++drawn_;
    return {first_[slot], second_[slot]};
  }

  BIOTA_INLINE u64 drawn() const { return drawn_; }
  /// Draw number `next` comes next.
  BIOTA_INLINE void skip_to(u64 next) {
    drawn_ = next;
    if (drawn_ % batch != 0) refill();
  }

 private:
  static constexpr u32 batch = 128;

  __attribute__((noinline)) void refill() {
    const RandomKey key = key_;
    const u64 start = drawn_ - drawn_ % batch;
    for (u32 i = 0; i < batch; ++i) {
      const RandomBits bits = draw_bits(key, u32(start) + i, u32(start >> 32));
      first_[i] = bits.first;
      second_[i] = bits.second;
    }
  }

  RandomKey key_;
  u64 drawn_ = 0;
  u32 first_[batch] = {};
  u32 second_[batch] = {};
};

}  // namespace biota::kernels
