// Branches, barriers, shuffles and the clock.
#include "tests/cuda_sim/instruction_set.hpp"
#include "tests/cuda_sim/settings.hpp"

namespace biota::cuda_sim {
namespace {

void branch(Thread& thread, const Instruction& instruction) { thread.next = thread.get<u32>(instruction.operands[0]); }

void branch_by_table(Thread& thread, const Instruction& instruction) {
  const std::vector<u32>& table = thread.block->function.branch_tables[thread.get<u32>(instruction.operands[1])];
  const u32 index = thread.get<u32>(instruction.operands[0]);
  if (index >= table.size())
    throw Fault(CUDA_ERROR_ILLEGAL_INSTRUCTION, "branch to entry {} of a table of {}", index, table.size());
  thread.next = table[index];
}

void finish(Thread& thread, const Instruction& /*instruction*/) { thread.state = Thread::State::finished; }
void barrier(Thread& thread, const Instruction& /*instruction*/) { thread.state = Thread::State::at_barrier; }
/// One thread runs at a time, so its writes are already in order.
void fence(Thread& /*thread*/, const Instruction& /*instruction*/) {}
void trap(Thread& /*thread*/, const Instruction& /*instruction*/) {
  throw Fault(CUDA_ERROR_LAUNCH_FAILED, "the kernel trapped");
}

void read_clock(Thread& thread, const Instruction& instruction) {
  thread.set(instruction.operands[0], thread.executed * cycles_per_instruction);
}

enum class Shuffle { up, down, butterfly, index };

/// The lane to read, if it is within the lane's segment.
std::pair<u32, bool> source_lane(Shuffle mode, i32 lane, i32 given, u32 control) {
  const auto segment = static_cast<i32>(control >> 8 & 31);
  const i32 limit = (lane & segment) | (static_cast<i32>(control & 31) & ~segment);
  const i32 sources[] = {lane - given, lane + given, lane ^ given, (lane & segment) | (given & ~segment)};
  const i32 source = sources[static_cast<int>(mode)];
  const bool valid = mode == Shuffle::up ? source >= limit : source <= limit;
  return {valid ? source : lane, valid};
}

/// Each lane of the mask waits at a warp-wide instruction. The last to arrive is given the warp's first thread, and
/// does the instruction for all.
Thread* gather_warp(Thread& thread, u32 mask) {
  const u32 own_bit = 1U << thread.index % warp_size;
  if ((mask & own_bit) == 0)
    throw Fault(CUDA_ERROR_ILLEGAL_INSTRUCTION, "a lane shuffles with a mask that leaves it out");
  thread.state = Thread::State::at_warp_instruction;
  u32& arrived = thread.block->arrived[thread.index / warp_size];
  arrived |= own_bit;
  if ((arrived & mask) != mask) return nullptr;

  arrived &= ~mask;
  Thread* lanes = &thread - thread.index % warp_size;
  for (u32 rest = mask; rest != 0; rest &= rest - 1) {
    Thread& lane = lanes[std::countr_zero(rest)];
    if (lane.next != thread.next)
      throw Fault(CUDA_ERROR_ILLEGAL_INSTRUCTION, "divergent shuffle: lanes wait at different ones");
    lane.state = Thread::State::running;
  }
  return lanes;
}

void ballot(Thread& thread, const Instruction& instruction) {
  const u32 mask = thread.get<u32>(instruction.operands[2]);
  Thread* lanes = gather_warp(thread, mask);
  if (lanes == nullptr) return;
  u32 votes = 0;
  for (u32 rest = mask; rest != 0; rest &= rest - 1)
    votes |= lanes[std::countr_zero(rest)].get<bool>(instruction.operands[1]) ? rest & -rest : 0;
  for (u32 rest = mask; rest != 0; rest &= rest - 1) lanes[std::countr_zero(rest)].set(instruction.operands[0], votes);
}

/// `results` is 2 with a predicate.
template <Shuffle mode, std::size_t results>
void shuffle(Thread& thread, const Instruction& instruction) {
  const std::span<const u32> inputs = std::span(instruction.operands).subspan(results);
  const u32 mask = thread.get<u32>(inputs[3]);
  Thread* lanes = gather_warp(thread, mask);
  if (lanes == nullptr) return;
  std::array<u32, warp_size> offered{};
  for (u32 rest = mask; rest != 0; rest &= rest - 1)
    offered[std::countr_zero(rest)] = lanes[std::countr_zero(rest)].get<u32>(inputs[0]);
  for (u32 rest = mask; rest != 0; rest &= rest - 1) {
    Thread& lane = lanes[std::countr_zero(rest)];
    const auto [source, valid] =
        source_lane(mode, std::countr_zero(rest), lane.get<i32>(inputs[1]) & 31, lane.get<u32>(inputs[2]));
    if ((mask >> source & 1) == 0)
      throw Fault(CUDA_ERROR_ILLEGAL_INSTRUCTION, "a shuffle reads a lane outside its mask");
    lane.set(instruction.operands[0], offered[source]);
    if (results == 2) lane.set(instruction.operands[1], valid);
  }
}

template <Shuffle mode>
void add_shuffle(InstructionSet& set, const std::string& name) {
  set[{"shfl.sync." + name + ".b32", 5}] = shuffle<mode, 1>;
  set[{"shfl.sync." + name + ".b32", 6}] = shuffle<mode, 2>;
}

}  // namespace

void add_control_instructions(InstructionSet& set) {
  set[{"bra", 1}] = set[{"bra.uni", 1}] = branch;
  set[{"brx.idx", 2}] = branch_by_table;
  set[{"ret", 0}] = set[{"exit", 0}] = finish;
  set[{"bar.sync", 1}] = set[{"barrier.sync", 1}] = barrier;
  set[{"membar.gl", 0}] = fence;
  set[{"trap", 0}] = trap;
  set[{"vote.sync.ballot.b32", 3}] = ballot;
  set[{"clock64", 1}] = read_clock;
  add_shuffle<Shuffle::up>(set, "up");
  add_shuffle<Shuffle::down>(set, "down");
  add_shuffle<Shuffle::butterfly>(set, "bfly");
  add_shuffle<Shuffle::index>(set, "idx");
}

}  // namespace biota::cuda_sim
