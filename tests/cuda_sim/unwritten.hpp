// Follows values that come from local memory that was never written. A compiler may load such a word ahead of a loop,
// compute with it and store it back, so only a use is a fault: in a guard, an address, or anything that leaves the
// thread.
#pragma once

#include <string_view>

#include "tests/cuda_sim/machine.hpp"

namespace biota::cuda_sim {

Flow flow_of(std::string_view opcode, std::size_t operands);

/// Before each instruction of a thread that holds such a value, whatever its guard says. Throws a Fault.
void follow_unwritten(Thread& thread, const Instruction& instruction);

/// After a load or store of values of `size` bytes each, at `bytes` in any state space.
void note_load(Thread& thread, const Instruction& instruction, const u8* bytes, u64 size);
void note_store(Thread& thread, const Instruction& instruction, const u8* bytes, u64 size);

}  // namespace biota::cuda_sim
