// Genomes cross as their bytes end to end, and their lengths.
#pragma once

#include "dsl/evolu/language.hpp"
#include "python/bindings.hpp"

namespace biota::python {

using dsl::evolu::Genome;

inline std::vector<Genome> genomes_in(const py::buffer& bytes, const py::buffer& lengths) {
  const std::vector<u8> all = values_in<u8>(bytes);
  std::vector<Genome> genomes;
  auto next = all.begin();
  for (const i64 length : values_in<i64>(lengths)) {
    if (length < 0 || length > all.end() - next) throw UsageError("the lengths do not fit the genomes");
    genomes.emplace_back(next, next + length);
    next += length;
  }
  return genomes;
}

}  // namespace biota::python
