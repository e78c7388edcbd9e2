#include "tests/cuda_sim/unwritten.hpp"

#include <algorithm>

namespace biota::cuda_sim {
namespace {

/// The byte of local memory that the slot's value stems from, if that was never written.
std::optional<u64> origin_of(const Thread& thread, u32 slot) {
  const auto found = thread.unwritten.find(slot);
  return found == thread.unwritten.end() ? std::nullopt : std::optional(found->second);
}

void refuse(std::optional<u64> origin) {
  if (origin) throw Fault(CUDA_ERROR_LAUNCH_FAILED, "uninitialised read of byte {} of local memory", *origin);
}

std::optional<u64> local_offset(const Thread& thread, const u8* bytes) {
  const u64 offset = std::bit_cast<u64>(bytes) - std::bit_cast<u64>(thread.local.data());
  return offset < thread.local.size() ? std::optional(offset) : std::nullopt;
}

}  // namespace

Flow flow_of(std::string_view opcode, std::size_t operands) {
  const std::string_view stem = opcode.substr(0, opcode.find('.'));
  const auto count = static_cast<u8>(operands);
  if (stem == "ld") return {Flow::Kind::uses, static_cast<u8>(count - 1), count};
  if (stem == "st") return {Flow::Kind::stores, 0, count};
  if (stem == "selp") return {Flow::Kind::selects, 1, count};
  if (stem == "unpack") return {Flow::Kind::computes, 2, count};
  if (stem == "shfl") return {Flow::Kind::uses, static_cast<u8>(count - 4), count};
  if (stem == "atom" || stem == "vote") return {Flow::Kind::uses, 1, count};
  if (count == 0 || stem == "red" || stem == "bra" || stem == "brx" || stem.starts_with("bar"))
    return {Flow::Kind::uses, 0, count};
  return {Flow::Kind::computes, 1, count};
}

void follow_unwritten(Thread& thread, const Instruction& instruction) {
  refuse(origin_of(thread, instruction.guard));
  if (thread.get<bool>(instruction.guard) != instruction.guard_is) return;
  const auto [kind, results, count] = instruction.flow;
  std::optional<u64> origin;
  for (u32 i = results; i < count && !origin; ++i) {
    const bool is_stored = kind == Flow::Kind::stores && i > 0;
    const bool is_passed_over =
        kind == Flow::Kind::selects && i == (thread.get<bool>(instruction.operands[3]) ? 2U : 1U);
    if (!is_stored && !is_passed_over) origin = origin_of(thread, instruction.operands[i]);
  }
  if (kind == Flow::Kind::uses || kind == Flow::Kind::stores) refuse(origin);
  for (const u32 slot : std::span(instruction.operands).first(results)) {
    thread.unwritten.erase(slot);
    if (origin) thread.unwritten[slot] = *origin;
  }
}

void note_load(Thread& thread, const Instruction& instruction, const u8* bytes, u64 size) {
  const std::optional<u64> offset = local_offset(thread, bytes);
  if (!offset) return;
  for (u64 byte = 0; byte < size * instruction.flow.results; ++byte) {
    if (thread.local_written[*offset + byte] == 0 && (instruction.used_bytes >> byte & 1) != 0)
      thread.unwritten.emplace(instruction.operands[byte / size], *offset + byte);
  }
}

void note_store(Thread& thread, const Instruction& instruction, const u8* bytes, u64 size) {
  const std::optional<u64> offset = local_offset(thread, bytes);
  for (u32 i = 1; i < instruction.flow.operands; ++i) {
    const std::optional<u64> origin = origin_of(thread, instruction.operands[i]);
    if (offset) {
      std::fill_n(&thread.local_written[*offset + (i - 1) * size], size, origin ? 0 : 1);
    } else {
      refuse(origin);
    }
  }
}

}  // namespace biota::cuda_sim
