// Every form of instruction that the device executes. Any other is an error when a module is loaded.
// To add one, register it in the file of its kind, with its meaning from the PTX manual.
#pragma once

#include <map>
#include <string>
#include <utility>

#include "tests/cuda_sim/machine.hpp"

namespace biota::cuda_sim {

/// By opcode with all its modifiers, and number of operands.
using InstructionSet = std::map<std::pair<std::string, std::size_t>, Handler>;

const InstructionSet& instruction_set();

void add_integer_instructions(InstructionSet& set);
void add_float_instructions(InstructionSet& set);
void add_memory_instructions(InstructionSet& set);
void add_control_instructions(InstructionSet& set);

/// "s32", "u8", "f64".
template <class T>
std::string type_name() {
  return (std::is_floating_point_v<T> ? "f" : std::is_signed_v<T> ? "s" : "u") + std::to_string(8 * sizeof(T));
}

/// "b32".
template <class T>
std::string bits_name() {
  return "b" + std::to_string(8 * sizeof(T));
}

/// Registers an instruction that sets its first operand to a pure function of the others.
template <auto function>
struct Pure;

template <class Result, class... Operands, Result (*function)(Operands...)>
struct Pure<function> {
  static void add(InstructionSet& set, const std::string& opcode) { set[{opcode, 1 + sizeof...(Operands)}] = execute; }

 private:
  static void execute(Thread& thread, const Instruction& instruction) {
    [&]<std::size_t... i>(std::index_sequence<i...>) {
      thread.set(instruction.operands[0], function(thread.get<Operands>(instruction.operands[1 + i])...));
    }
    (std::index_sequence_for<Operands...>());
  }
};

template <class T>
T unchanged(T value) {
  return value;
}

}  // namespace biota::cuda_sim
