#include "tests/cuda_sim/cubin.hpp"

#include <elf.h>

#include <cstring>

#include "tests/cuda_sim/fault.hpp"
#include "tests/cuda_sim/settings.hpp"

namespace biota::cuda_sim {
namespace {

template <class T>
T read_from(const char* bytes, u64 index = 0) {
  T value;
  std::memcpy(&value, bytes + index * sizeof value, sizeof value);
  return value;
}

void check_header(const Elf64_Ehdr& header) {
  if (header.e_ident[EI_CLASS] != ELFCLASS64 || header.e_machine != EM_CUDA || header.e_type != ET_EXEC ||
      header.e_shentsize != sizeof(Elf64_Shdr) || header.e_shstrndx >= header.e_shnum) {
    throw Fault(CUDA_ERROR_INVALID_IMAGE, "the image is an ELF file but no cubin");
  }
  // Version 8 of the ABI moved the architecture up a byte.
  const auto built_for = static_cast<int>(header.e_flags >> (header.e_ident[EI_ABIVERSION] >= 8 ? 8 : 0) & 0xFF);
  if (built_for != architecture()) {
    throw Fault(CUDA_ERROR_INVALID_IMAGE, "the cubin is for sm_{}, and the device is sm_{}", built_for, architecture());
  }
}

}  // namespace

CubinFacts read_cubin(const void* image) {
  const auto* file = static_cast<const char*>(image);
  const auto header = read_from<Elf64_Ehdr>(file);
  check_header(header);
  const auto section = [&](u64 index) { return read_from<Elf64_Shdr>(file + header.e_shoff, index); };
  std::map<std::string, Elf64_Shdr> sections;
  for (u64 i = 0; i < header.e_shnum; ++i)
    sections[file + section(header.e_shstrndx).sh_offset + section(i).sh_name] = section(i);

  // A record of .nv.info is a format, an attribute and two bytes. In one format those count the bytes that follow,
  // which for these attributes are a symbol and its value.
  constexpr u8 sized_format = 4;
  constexpr u8 frame_size = 0x11;
  constexpr u8 register_count = 0x2f;
  CubinFacts facts;
  const Elf64_Shdr& info = sections[".nv.info"];
  for (const char* at = file + info.sh_offset; at < file + info.sh_offset + info.sh_size;
       at += 4 + (at[0] == sized_format ? read_from<u16>(at, 1) : 0)) {
    if (at[1] != frame_size && at[1] != register_count) continue;
    const auto symbol = read_from<Elf64_Sym>(file + sections[".symtab"].sh_offset, read_from<u32>(at, 1));
    Needs& needs = facts[file + sections[".strtab"].sh_offset + symbol.st_name];
    if (at[1] == frame_size) needs.stack_bytes = read_from<u32>(at, 2);
    if (at[1] == register_count) needs.registers = read_from<u32>(at, 2);
  }
  return facts;
}

}  // namespace biota::cuda_sim
