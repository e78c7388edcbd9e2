// The random numbers of a critter world. Each is decided by the seed, the step, its purpose and whose it is, and so
// not by the order in which anything is computed.
#pragma once

#include "kernels/random.hpp"

namespace biota::kernels::critters {

/// The keys of one step. Draws for a birth belong to the parent whose turn it is.
struct StepKeys {
  RandomKey turn;
  RandomKey birth;
  RandomKey crossover;
  RandomKey mutation;
  RandomKey manna;
};

BIOTA_INLINE StepKeys step_keys(u64 seed, u64 step) {
  const RandomKey key = derive_key(stream_key(seed, Stream::critters), step);
  return {derive_key(key, 0), derive_key(key, 1), derive_key(key, 2), derive_key(key, 3), derive_key(key, 4)};
}

}  // namespace biota::kernels::critters
