#include "tests/cuda_sim/launch.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <random>

#include "tests/cuda_sim/settings.hpp"
#include "tests/cuda_sim/unwritten.hpp"

namespace biota::cuda_sim {
namespace {

using State = Thread::State;

u64 volume(Dimensions size) { return u64{size[0]} * size[1] * size[2]; }

void set_coordinates(Thread& thread, Slot first, u64 index, Dimensions size) {
  for (u32 axis = 0; axis < 3; ++axis) {
    thread.slots[first + axis] = index % size[axis];
    index /= size[axis];
  }
}

class Scheduler {
 public:
  Scheduler(const Function& function, Dimensions grid, Dimensions shape, GlobalMemory& memory, Counters& counters)
      : grid_(grid),
        block_{function,
               memory,
               SharedMemory(function.shared_bytes),
               std::vector<u8>(function.parameter_bytes),
               std::vector<Thread>(volume(shape)),
               std::vector<u32>((volume(shape) + warp_size - 1) / warp_size)},
        counters_(counters),
        random_(counters.launches) {
    if (order_ != "forward" && order_ != "reverse" && order_ != "random") {
      throw Fault(CUDA_ERROR_INVALID_VALUE, "BIOTA_SIM_ORDER must be forward, reverse or random");
    }
    if (number_setting("BIOTA_SIM_TRAFFIC", 0) != 0)
      block_.profile.emplace(block_.threads.size(), function.code.size());
    for (u32 index = 0; index < block_.threads.size(); ++index) {
      Thread& thread = block_.threads[index];
      thread = {&block_, index};
      thread.slots = function.initial_slots;
      thread.local.resize(function.local_bytes);
      thread.slots[lane_id] = index % warp_size;
      set_coordinates(thread, thread_x, index, shape);
      std::copy(shape.begin(), shape.end(), &thread.slots[block_size_x]);
      std::copy(grid.begin(), grid.end(), &thread.slots[grid_size_x]);
    }
  }

  void run(void** arguments) {
    for (const Function::Parameter& parameter : block_.function.parameters) {
      std::memcpy(block_.parameters.data() + parameter.offset, *arguments++, parameter.size);
    }
    for (const u64 index : in_order(volume(grid_))) run_block(index);
  }

 private:
  std::vector<u64> in_order(u64 count) {
    std::vector<u64> indices(count);
    std::iota(indices.begin(), indices.end(), 0);
    if (order_ == "reverse") std::reverse(indices.begin(), indices.end());
    if (interrupts_) std::shuffle(indices.begin(), indices.end(), random_);
    return indices;
  }

  void run_block(u64 index) {
    block_index_ = index;
    block_.shared.start_block();
    for (Thread& thread : block_.threads) {
      thread.next = 0;
      thread.executed = 0;
      thread.state = State::running;
      thread.local_written.assign(thread.local.size(), 0);
      thread.unwritten.clear();
      set_coordinates(thread, block_x, index, grid_);
    }
    do {
      const std::vector<u64> lanes = in_order(warp_size);
      for (const u64 warp : in_order(block_.arrived.size())) run_warp(warp, lanes);
    } while (pass_barrier());
    for (const Thread& thread : block_.threads) counters_.instructions += thread.executed;
    if (block_.profile) block_.profile->add_to(counters_);
  }

  /// Until each of its threads has finished or is waiting for other warps.
  void run_warp(u64 warp, const std::vector<u64>& lanes) {
    for (bool progress = true; progress;) {
      progress = false;
      for (const u64 lane : lanes) {
        const u64 index = warp * warp_size + lane;
        if (index >= block_.threads.size() || block_.threads[index].state != State::running) continue;
        run_thread(block_.threads[index], interrupts_ ? 1 + random_() % 64 : 1 << 20);
        progress = true;
      }
    }
    if (block_.arrived[warp] != 0) {
      throw Fault(CUDA_ERROR_ILLEGAL_INSTRUCTION, "divergent shuffle in {}: a lane in its mask never reaches it",
                  block_.function.name);
    }
  }

  void run_thread(Thread& thread, u64 turn) {
    const Instruction* code = block_.function.code.data();
    BlockProfile* const profile = block_.profile ? &*block_.profile : nullptr;
    try {
      for (const u64 end = thread.executed + turn; thread.executed < end && thread.state == State::running;
           ++thread.executed) {
        if (profile != nullptr) profile->note_instruction(thread.index, thread.next);
        const Instruction& instruction = code[thread.next++];
        if (!thread.unwritten.empty()) follow_unwritten(thread, instruction);
        if (thread.get<bool>(instruction.guard) == instruction.guard_is) instruction.execute(thread, instruction);
      }
      if (thread.executed > watchdog_)
        throw Fault(CUDA_ERROR_LAUNCH_TIMEOUT, "watchdog: over {} instructions", watchdog_);
    } catch (const Fault& fault) {
      throw Fault(fault.code(), "{} (kernel {}, block {}, thread {}, instruction {}: {})", fault.what(),
                  block_.function.name, block_index_, thread.index, thread.next - 1,
                  block_.function.opcodes[thread.next - 1]);
    }
  }

  /// False once every thread has finished.
  bool pass_barrier() {
    const auto waits = [](const Thread& thread) { return thread.state == State::at_barrier; };
    const auto first = std::find_if(block_.threads.begin(), block_.threads.end(), waits);
    if (first == block_.threads.end()) return false;
    for (Thread& thread : block_.threads) {
      if (!waits(thread) || thread.next != first->next) {
        throw Fault(CUDA_ERROR_LAUNCH_FAILED, "divergent barrier in {}: thread {} does not reach it",
                    block_.function.name, thread.index);
      }
      thread.state = State::running;
    }
    block_.shared.pass_barrier();
    return true;
  }

  std::string order_ = text_setting("BIOTA_SIM_ORDER", "forward");
  bool interrupts_ = order_ == "random";
  u64 watchdog_ = watchdog_instructions();
  Dimensions grid_;
  Block block_;
  Counters& counters_;
  std::minstd_rand random_;

  u64 block_index_ = 0;
};

}  // namespace

void check_launch(const Function& function, Dimensions grid, Dimensions block, u32 dynamic_shared_bytes) {
  if (volume(grid) == 0 || volume(block) == 0)
    throw Fault(CUDA_ERROR_INVALID_VALUE, "empty launch of {}", function.name);
  if (grid[0] >= 1U << 31 || grid[1] > 65535 || grid[2] > 65535 || block[2] > 64 ||
      volume(block) > function.max_threads) {
    throw Fault(CUDA_ERROR_INVALID_VALUE, "oversized launch of {}: {} x {} x {} blocks of {} threads", function.name,
                grid[0], grid[1], grid[2], volume(block));
  }
  if (dynamic_shared_bytes != 0) throw Fault(CUDA_ERROR_INVALID_VALUE, "dynamic shared memory is not simulated");
}

void run_kernel(const Function& function, Dimensions grid, Dimensions block, void** arguments, GlobalMemory& memory,
                Counters& counters) {
  ++counters.launches;
  Scheduler(function, grid, block, memory, counters).run(arguments);
}

}  // namespace biota::cuda_sim
