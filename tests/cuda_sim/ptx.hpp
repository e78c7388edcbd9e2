// PTX text as a tree. It takes what NVRTC writes for kernels that have no calls, and refuses the rest.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "kernels/platform.hpp"

namespace biota::cuda_sim::ptx {

struct Variable {
  /// "global", "const", "shared", "local" or "param".
  std::string space;
  std::string name;
  u64 alignment = 1;
  u64 size = 0;
  /// Up to `size` bytes. The rest are zero.
  std::vector<u8> initial;
};

struct Statement {
  /// A predicate's name, perhaps after '!', or empty.
  std::string guard;
  /// A `mov` into a vector is renamed `unpack`.
  std::string opcode;
  /// Vectors and `a|b` pairs are flattened. An address `[base+offset]` is its base here.
  std::vector<std::string> operands;
  i64 offset = 0;
  /// Where the compiler has widened a load, a bit for each byte that the program needs.
  u32 used_bytes = ~0U;
};

struct Entry {
  std::string name;
  /// Its parameters, in order, among its shared and local variables.
  std::vector<Variable> variables;
  u32 max_threads = 1024;
  /// Names, and the stems of numbered families such as %r.
  std::set<std::string> registers;
  std::vector<Statement> statements;
  std::map<std::string, u32> labels;
  std::map<std::string, std::vector<std::string>> branch_tables;
};

struct Module {
  int architecture = 0;
  std::vector<Variable> variables;
  std::vector<Entry> entries;
};

/// Throws a Fault.
Module parse(std::string_view text);

/// The bits of an integer or float literal.
u64 literal_value(const std::string& text);

}  // namespace biota::cuda_sim::ptx
