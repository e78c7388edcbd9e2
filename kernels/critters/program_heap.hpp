// The heap from which a launch's threads take room for genes and programs.
//
// Room that one thread gives back may go to another at once, so the first one's writes must land before the second's.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/critters/state.hpp"

namespace biota::kernels::critters {

/// Null if the heap is full.
BIOTA_INLINE Program* allocate_units(const World& world, u32 units) {
#ifdef __CUDACC_RTC__
  const u64 offset = atomic_add(&world.tally->program_units, units);
  __threadfence();
#else
  const u64 offset = __atomic_fetch_add(&world.tally->program_units, units, __ATOMIC_ACQUIRE);
#endif
  return offset + units <= world.program_capacity ? world.programs + offset : nullptr;
}

/// Gives back what the program does not need of its `units`, unless another thread has taken what follows them.
BIOTA_INLINE void free_working_units(const World& world, const Program* program, u32 units) {
  const u64 offset = program - world.programs;
  u64 end = offset + units;
  const u64 needed_end = offset + program->units();
#ifdef __CUDACC_RTC__
  __threadfence();
  compare_and_swap(&world.tally->program_units, end, needed_end);
#else
  __atomic_compare_exchange_n(&world.tally->program_units, &end, needed_end, false, __ATOMIC_RELEASE, __ATOMIC_RELAXED);
#endif
}

}  // namespace biota::kernels::critters
