// Decoded kernels, and the state that their instructions work on.
#pragma once

#include <array>
#include <bit>
#include <map>
#include <optional>
#include <span>

#include "tests/cuda_sim/cubin.hpp"
#include "tests/cuda_sim/memory.hpp"
#include "tests/cuda_sim/profile.hpp"

namespace biota::cuda_sim {

constexpr u32 warp_size = 32;

struct Thread;
struct Instruction;
using Handler = void (*)(Thread&, const Instruction&);

/// How an instruction treats its operands, for unwritten.hpp. The results come first.
struct Flow {
  enum class Kind : u8 { computes, selects, stores, uses };

  Kind kind = Kind::uses;
  u8 results = 0;
  u8 operands = 0;
};

/// Every operand is a slot of the thread. Literals, labels and variables' addresses have slots like registers do.
struct Instruction {
  Handler execute = nullptr;
  u32 guard = 0;
  bool guard_is = true;
  std::array<u32, 6> operands{};
  i64 offset = 0;
  u32 used_bytes = ~0U;
  Flow flow;
};

/// The slots that every kernel has.
enum Slot : u32 {
  always_true,
  thread_x,
  thread_y,
  thread_z,
  block_x,
  block_y,
  block_z,
  block_size_x,
  block_size_y,
  block_size_z,
  grid_size_x,
  grid_size_y,
  grid_size_z,
  lane_id,
  first_free_slot
};

struct Function {
  struct Parameter {
    u64 offset;
    u64 size;
  };

  std::string name;
  std::vector<Instruction> code;
  /// The text of each instruction's opcode, for reports.
  std::vector<std::string> opcodes;
  std::vector<u64> initial_slots;
  std::vector<std::vector<u32>> branch_tables;
  std::vector<Parameter> parameters;
  u64 parameter_bytes = 0;
  u64 shared_bytes = 0;
  u64 local_bytes = 0;
  u32 max_threads = 0;
  Needs needs;
};

/// What the threads of a running block share.
struct Block {
  const Function& function;
  GlobalMemory& global;
  SharedMemory shared;
  std::vector<u8> parameters;
  std::vector<Thread> threads;
  /// By warp: the lanes that wait at a warp-wide instruction.
  std::vector<u32> arrived;
  /// Only while traffic is being counted.
  std::optional<BlockProfile> profile;
};

struct Thread {
  enum class State { running, at_barrier, at_warp_instruction, finished };

  Block* block = nullptr;
  u32 index = 0;
  u32 next = 0;
  State state = State::running;
  u64 executed = 0;
  std::vector<u64> slots;
  std::vector<u8> local;
  std::vector<u8> local_written;
  /// The slots whose values stem from local memory that was never written, each with such a byte's place.
  std::map<u32, u64> unwritten;

  /// A slot holds its value extended to 64 bits, so reading it at any width that PTX allows is right.
  template <class T>
  T get(u32 slot) const {
    if constexpr (std::is_same_v<T, f64>) {
      return std::bit_cast<f64>(slots[slot]);
    } else if constexpr (std::is_same_v<T, f32>) {
      return std::bit_cast<f32>(static_cast<u32>(slots[slot]));
    } else if constexpr (std::is_same_v<T, bool>) {
      return (slots[slot] & 1) != 0;
    } else {
      return static_cast<T>(slots[slot]);
    }
  }

  template <class T>
  void set(u32 slot, T value) {
    if constexpr (std::is_same_v<T, f64>) {
      slots[slot] = std::bit_cast<u64>(value);
    } else if constexpr (std::is_same_v<T, f32>) {
      slots[slot] = std::bit_cast<u32>(value);
    } else {
      slots[slot] = static_cast<u64>(static_cast<i64>(value));
    }
  }
};

}  // namespace biota::cuda_sim
