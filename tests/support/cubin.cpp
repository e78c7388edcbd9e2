#include "tests/support/cubin.hpp"

#include <elf.h>

#include <cstdio>
#include <cstring>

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
  std::string kernel;
  for (const std::string_view view : split(binary.log, '\n')) {
    const std::string line(view);
    if (line.find("Compiling entry function") != std::string::npos) kernel = split(line, '\'')[1];
    if (kernel.empty()) continue;
    std::sscanf(line.c_str(), " %d bytes stack frame, %d bytes spill stores", &facts[kernel].stack_bytes,
                &facts[kernel].spilled_bytes);
    std::sscanf(line.c_str(), "ptxas info : Used %d registers", &facts[kernel].registers);
  }

  const auto header = read_at<Elf64_Ehdr>(binary.cubin, 0);
  const auto section = [&](std::size_t i) {
    return read_at<Elf64_Shdr>(binary.cubin, header.e_shoff + i * sizeof(Elf64_Shdr));
  };
  for (std::size_t i = 0; i < header.e_shnum; ++i) {
    const std::string name = &binary.cubin.at(section(header.e_shstrndx).sh_offset + section(i).sh_name);
    if (name.starts_with(".text.")) facts[name.substr(6)].instructions = static_cast<int>(section(i).sh_size / 16);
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
