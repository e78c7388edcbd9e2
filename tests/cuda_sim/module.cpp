#include "tests/cuda_sim/module.hpp"

#include <algorithm>

#include "tests/cuda_sim/instruction_set.hpp"
#include "tests/cuda_sim/ptx.hpp"
#include "tests/cuda_sim/settings.hpp"
#include "tests/cuda_sim/unwritten.hpp"

namespace biota::cuda_sim {
namespace {

constexpr u64 max_shared_bytes = 48 << 10;
constexpr u64 max_parameter_bytes = 4096;

/// Names that stand for numbers: variables, labels and branch tables.
using Symbols = std::map<std::string, u64>;

class Decoder {
 public:
  Decoder(const ptx::Entry& entry, const ptx::Module& module, Symbols globals)
      : entry_(entry), symbols_(std::move(globals)) {
    function_.name = entry.name;
    function_.max_threads = entry.max_threads;
    function_.initial_slots.resize(first_free_slot, 1);
    u32 slot = thread_x;
    for (const char* name : {"%tid", "%ctaid", "%ntid", "%nctaid"}) {
      for (const char* axis : {".x", ".y", ".z"}) slots_[std::string(name) + axis] = slot++;
    }
    slots_["%laneid"] = lane_id;
    for (const ptx::Variable& variable : module.variables) {
      if (variable.space == "shared" && is_used(variable.name)) place(variable);
    }
    for (const ptx::Variable& variable : entry.variables) place(variable);
  }

  Function run() {
    if (function_.shared_bytes > max_shared_bytes || function_.parameter_bytes > max_parameter_bytes) {
      throw Fault(CUDA_ERROR_INVALID_PTX, "{} has too much shared memory or too many parameters", entry_.name);
    }
    symbols_.insert(entry_.labels.begin(), entry_.labels.end());
    for (const auto& [name, labels] : entry_.branch_tables) {
      symbols_[name] = function_.branch_tables.size();
      std::vector<u32>& table = function_.branch_tables.emplace_back();
      for (const std::string& label : labels) table.push_back(entry_.labels.at(label));
    }
    for (const ptx::Statement& statement : entry_.statements) decode(statement);
    decode({"", "trap", {}, 0});
    return std::move(function_);
  }

 private:
  bool is_used(const std::string& name) const {
    return std::any_of(entry_.statements.begin(), entry_.statements.end(), [&](const ptx::Statement& statement) {
      return std::count(statement.operands.begin(), statement.operands.end(), name) > 0;
    });
  }

  void place(const ptx::Variable& variable) {
    u64& used = variable.space == "param"    ? function_.parameter_bytes
                : variable.space == "shared" ? function_.shared_bytes
                                             : function_.local_bytes;
    const u64 offset = (used + variable.alignment - 1) / variable.alignment * variable.alignment;
    symbols_[variable.name] = offset;
    used = offset + variable.size;
    if (variable.space == "param") function_.parameters.push_back({offset, variable.size});
  }

  void decode(const ptx::Statement& statement) {
    if (statement.opcode == "mov.u64" && statement.operands.back() == "%clock64")
      return decode({statement.guard, "clock64", {statement.operands[0]}, 0});
    const auto form = instruction_set().find({statement.opcode, statement.operands.size()});
    if (form == instruction_set().end()) {
      throw Fault(CUDA_ERROR_INVALID_PTX, "unknown instruction form '{}' with {} operands in {}", statement.opcode,
                  statement.operands.size(), entry_.name);
    }
    Instruction instruction{form->second, always_true, !statement.guard.starts_with('!'), {}, statement.offset};
    instruction.used_bytes = statement.used_bytes;
    instruction.flow = flow_of(statement.opcode, statement.operands.size());
    if (!statement.guard.empty()) instruction.guard = slot_of(statement.guard.substr(instruction.guard_is ? 0 : 1));
    for (std::size_t i = 0; i < statement.operands.size(); ++i)
      instruction.operands.at(i) = slot_of(statement.operands[i]);
    function_.code.push_back(instruction);
    function_.opcodes.push_back(statement.opcode);
  }

  u32 slot_of(const std::string& operand) {
    const auto [entry, added] = slots_.emplace(operand, function_.initial_slots.size());
    if (added) function_.initial_slots.push_back(initial_value(operand));
    return entry->second;
  }

  u64 initial_value(const std::string& operand) const {
    if (const auto symbol = symbols_.find(operand); symbol != symbols_.end()) return symbol->second;
    if (operand[0] == '-' || (operand[0] >= '0' && operand[0] <= '9')) return ptx::literal_value(operand);
    const std::string family = operand.substr(0, operand.find_last_not_of("0123456789") + 1);
    if (operand != "_" && !entry_.registers.contains(family) && !entry_.registers.contains(operand)) {
      throw Fault(CUDA_ERROR_INVALID_PTX, "unknown operand '{}' in {}", operand, entry_.name);
    }
    return u64{0x0101010101010101} * poison;
  }

  const ptx::Entry& entry_;
  Symbols symbols_;
  std::map<std::string, u32> slots_;
  Function function_;
};

}  // namespace

const InstructionSet& instruction_set() {
  static const InstructionSet all = [] {
    InstructionSet set;
    add_integer_instructions(set);
    add_float_instructions(set);
    add_memory_instructions(set);
    add_control_instructions(set);
    return set;
  }();
  return all;
}

Module::Module(std::string_view ptx, const CubinFacts& cubin, GlobalMemory& memory) {
  const ptx::Module module = ptx::parse(ptx);
  if (module.architecture > architecture()) {
    throw Fault(CUDA_ERROR_INVALID_PTX, "the PTX is for sm_{}, and the device is sm_{}", module.architecture,
                architecture());
  }
  Symbols globals;
  for (const ptx::Variable& variable : module.variables) {
    if (variable.space == "shared") continue;
    const u64 address = globals[variable.name] = memory.allocate(variable.size);
    u8* bytes = memory.touch(address, variable.size, Access::write);
    variables_.emplace_back(bytes, [&memory, address](void* /*bytes*/) { memory.free(address); });
    std::fill_n(bytes, variable.size, 0);
    std::copy(variable.initial.begin(), variable.initial.end(), bytes);
  }
  for (const ptx::Entry& entry : module.entries) {
    Function& function = functions_.emplace_back(Decoder(entry, module, globals).run());
    // Only ptxas knows the registers and the spills. Without a cubin, a kernel is taken to be of middling size.
    constexpr u32 usual_registers = 128;
    const auto known = cubin.find(entry.name);
    function.needs = known != cubin.end() ? known->second : Needs{usual_registers, function.local_bytes};
  }
}

const Function& Module::function(const std::string& name) const {
  for (const Function& function : functions_) {
    if (function.name == name) return function;
  }
  throw Fault(CUDA_ERROR_NOT_FOUND, "the module has no kernel '{}'", name);
}

bool Module::owns(const Function* function) const {
  return std::any_of(functions_.begin(), functions_.end(), [&](const Function& own) { return &own == function; });
}

}  // namespace biota::cuda_sim
