// Loads, stores and atomics, in every state space.
#include <algorithm>
#include <cstring>

#include "tests/cuda_sim/instruction_set.hpp"
#include "tests/cuda_sim/unwritten.hpp"

namespace biota::cuda_sim {
namespace {

enum class Space { generic, global, shared, local, param };

/// A generic address with one of these in its top byte is an offset into that space. Any other is global.
constexpr u64 shared_window = u64{0x7E} << 56;
constexpr u64 local_window = u64{0x7F} << 56;

u8* touch_local(Thread& thread, u64 offset, u64 size) {
  if (offset >= thread.local.size() || size > thread.local.size() - offset) {
    throw Fault(CUDA_ERROR_ILLEGAL_ADDRESS, "out-of-bounds access at byte {} of {} of local memory", offset,
                thread.local.size());
  }
  return thread.local.data() + offset;
}

u8* touch(Thread& thread, Space space, u64 address, u64 size, Access access) {
  if (address % size != 0)
    throw Fault(CUDA_ERROR_MISALIGNED_ADDRESS, "misaligned access of {} bytes at {:#x}", size, address);
  Block& block = *thread.block;
  if (space == Space::generic) {
    const u64 window = address >> 56 << 56;
    space = window == shared_window ? Space::shared : window == local_window ? Space::local : Space::global;
    if (space != Space::global) address -= window;
  }
  // Addresses in these two spaces may be computed in 32 bits.
  if (space == Space::shared) return block.shared.touch(static_cast<u32>(address), size, access, thread.index);
  if (space == Space::local && block.profile) block.profile->note_local_access();
  if (space == Space::local) return touch_local(thread, static_cast<u32>(address), size);
  if (space == Space::param) {
    if (address >= block.parameters.size() || size > block.parameters.size() - address) {
      throw Fault(CUDA_ERROR_ILLEGAL_ADDRESS, "out-of-bounds read at byte {} of the parameters", address);
    }
    return block.parameters.data() + address;
  }
  if (block.profile) block.profile->note_global_access(thread.index, thread.next - 1, address, access != Access::read);
  return block.global.touch(address, size, access);
}

u64 address_in(const Thread& thread, const Instruction& instruction, std::size_t operand) {
  return thread.get<u64>(instruction.operands[operand]) + instruction.offset;
}

template <class T>
T value_at(const u8* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <class T, Space space, std::size_t count>
void load(Thread& thread, const Instruction& instruction) {
  const u8* bytes = touch(thread, space, address_in(thread, instruction, count), count * sizeof(T), Access::read);
  if constexpr (space == Space::local || space == Space::generic) note_load(thread, instruction, bytes, sizeof(T));
  for (std::size_t i = 0; i < count; ++i) thread.set(instruction.operands[i], value_at<T>(bytes + i * sizeof(T)));
}

template <class T, Space space, std::size_t count>
void store(Thread& thread, const Instruction& instruction) {
  u8* bytes = touch(thread, space, address_in(thread, instruction, 0), count * sizeof(T), Access::write);
  if (space == Space::local || space == Space::generic || !thread.unwritten.empty())
    note_store(thread, instruction, bytes, sizeof(T));
  for (std::size_t i = 0; i < count; ++i)
    std::memcpy(bytes + i * sizeof(T), &thread.slots[instruction.operands[1 + i]], sizeof(T));
}

enum class Atomic { add, min, max, bit_and, bit_or, bit_xor, exchange, compare_and_swap };

/// `atom` gives the old value in a first operand, which `red` lacks.
template <class T, Space space, Atomic operation, std::size_t results>
void atomic(Thread& thread, const Instruction& instruction) {
  u8* bytes = touch(thread, space, address_in(thread, instruction, results), sizeof(T), Access::atomic);
  const T old = value_at<T>(bytes);
  const T given = thread.get<T>(instruction.operands[results + 1]);
  const T swapped = old == given ? thread.get<T>(instruction.operands[results + 2]) : old;
  const T outcomes[] = {static_cast<T>(static_cast<u64>(old) + static_cast<u64>(given)),
                        std::min(old, given),
                        std::max(old, given),
                        old & given,
                        old | given,
                        old ^ given,
                        given,
                        swapped};
  std::memcpy(bytes, &outcomes[static_cast<int>(operation)], sizeof(T));
  if (results > 0) thread.set(instruction.operands[0], old);
}

template <class T, Space space, Atomic operation>
void add_atomic(InstructionSet& set, const std::string& suffix) {
  set[{"atom" + suffix, operation == Atomic::compare_and_swap ? 4 : 3}] = atomic<T, space, operation, 1>;
  if (operation < Atomic::exchange) set[{"red" + suffix, 2}] = atomic<T, space, operation, 0>;
}

template <Space space, class T>
void add_atomics(InstructionSet& set, const std::string& where) {
  add_atomic<T, space, Atomic::add>(set, where + ".add." + type_name<T>());
  add_atomic<T, space, Atomic::min>(set, where + ".min." + type_name<T>());
  add_atomic<T, space, Atomic::max>(set, where + ".max." + type_name<T>());
  if constexpr (std::is_unsigned_v<T>) {
    add_atomic<T, space, Atomic::bit_and>(set, where + ".and." + bits_name<T>());
    add_atomic<T, space, Atomic::bit_or>(set, where + ".or." + bits_name<T>());
    add_atomic<T, space, Atomic::bit_xor>(set, where + ".xor." + bits_name<T>());
    add_atomic<T, space, Atomic::exchange>(set, where + ".exch." + bits_name<T>());
    add_atomic<T, space, Atomic::compare_and_swap>(set, where + ".cas." + bits_name<T>());
  }
}

template <Space space, class T, std::size_t count>
void add_transfer(InstructionSet& set, const std::string& where, bool writable) {
  std::vector<std::string> types{type_name<T>()};
  if (std::is_unsigned_v<T>) types.push_back(bits_name<T>());
  if (std::is_same_v<T, u32>) types.emplace_back("f32");
  if (std::is_same_v<T, u64>) types.emplace_back("f64");
  for (const std::string& type : types) {
    const std::string suffix = fmt::format("{}{}.{}", where, count == 1 ? "" : count == 2 ? ".v2" : ".v4", type);
    set[{"ld" + suffix, count + 1}] = load<T, space, count>;
    if (writable) set[{"st" + suffix, count + 1}] = store<std::make_unsigned_t<T>, space, count>;
  }
}

template <Space space, class... Types>
void add_transfers(InstructionSet& set, const std::string& where, bool writable) {
  (add_transfer<space, Types, 1>(set, where, writable), ...);
  (add_transfer<space, Types, 2>(set, where, writable), ...);
  (add_transfer<space, Types, 4>(set, where, writable), ...);
}

template <Space space>
void add_space(InstructionSet& set, const std::string& where, bool writable) {
  add_transfers<space, u8, i8, u16, i16, u32, i32, u64, i64>(set, where, writable);
  if constexpr (space != Space::local && space != Space::param) {
    if (!writable) return;
    add_atomics<space, u32>(set, where);
    add_atomics<space, i32>(set, where);
    add_atomics<space, u64>(set, where);
    add_atomics<space, i64>(set, where);
  }
}

template <u64 window>
u64 into_window(u64 offset) {
  return offset + window;
}
template <u64 window>
u64 out_of_window(u64 address) {
  return address - window;
}

template <u64 window>
void add_address_conversions(InstructionSet& set, const std::string& space) {
  Pure<into_window<window>>::add(set, "cvta." + space + ".u64");
  Pure<out_of_window<window>>::add(set, "cvta.to." + space + ".u64");
}

}  // namespace

void add_memory_instructions(InstructionSet& set) {
  add_space<Space::generic>(set, "", true);
  add_space<Space::global>(set, ".global", true);
  add_space<Space::global>(set, ".global.nc", false);
  add_space<Space::global>(set, ".const", false);
  add_space<Space::shared>(set, ".shared", true);
  add_space<Space::global>(set, ".volatile.global", true);
  add_space<Space::shared>(set, ".volatile.shared", true);
  add_space<Space::local>(set, ".local", true);
  add_space<Space::param>(set, ".param", false);
  add_address_conversions<0>(set, "global");
  add_address_conversions<0>(set, "const");
  add_address_conversions<shared_window>(set, "shared");
  add_address_conversions<local_window>(set, "local");
}

}  // namespace biota::cuda_sim
