#include "tests/support/cubin.hpp"

#include <elf.h>

#include <cstring>
#include <regex>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::tests {
namespace {

template <class T>
T read_at(const std::string& bytes, std::size_t offset) {
  T value;
  std::memcpy(&value, &bytes.at(offset), sizeof value);
  return value;
}

}  // namespace

std::map<std::string, KernelFacts> kernel_facts(const host::device::CudaBinary& binary) {
  std::map<std::string, KernelFacts> facts;
  const std::regex entry("Compiling entry function '(\\w+)'");
  const std::regex frame("(\\d+) bytes stack frame, (\\d+) bytes spill stores");
  const std::regex registers("Used (\\d+) registers");
  KernelFacts* kernel = nullptr;
  for (const std::string_view view : split(binary.log, '\n')) {
    const std::string line(view);
    std::smatch found;
    if (std::regex_search(line, found, entry)) kernel = &facts[found[1]];
    if (kernel == nullptr) continue;
    if (std::regex_search(line, found, registers)) kernel->registers = std::stoi(found[1]);
    if (!std::regex_search(line, found, frame)) continue;
    kernel->stack_bytes = std::stoi(found[1]);
    kernel->spilled_bytes = std::stoi(found[2]);
  }

  const auto header = read_at<Elf64_Ehdr>(binary.cubin, 0);
  const auto section = [&](std::size_t i) {
    return read_at<Elf64_Shdr>(binary.cubin, header.e_shoff + i * sizeof(Elf64_Shdr));
  };
  for (std::size_t i = 0; i < header.e_shnum; ++i) {
    const std::string name = &binary.cubin.at(section(header.e_shstrndx).sh_offset + section(i).sh_name);
    if (name.starts_with(".text.")) facts[name.substr(6)].instructions = static_cast<int>(section(i).sh_size / 16);
  }
  for (const auto& [name, each] : facts) {
    if (each.registers < 0 || each.stack_bytes < 0)
      throw Error("ptxas's log says nothing of {}:\n{}", name, binary.log);
  }
  return facts;
}

int rule_constant(const std::string& source, const std::string& name) {
  return std::stoi(source.substr(source.find(" " + name + " = ", source.find("struct Rule {")) + name.size() + 4));
}

double instructions_per_word(const std::string& source, const host::device::CudaBinary& binary) {
  const std::map<std::string, KernelFacts> facts = kernel_facts(binary);
  const int words =
      (rule_constant(source, "depth") - 1) * rule_constant(source, "phases") * rule_constant(source, "unroll");
  return static_cast<double>(facts.at("advance_kernel").instructions - facts.at("advance_one_kernel").instructions) /
         words;
}

}  // namespace biota::tests
