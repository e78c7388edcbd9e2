// Changes to individuals from outside their program.
#pragma once

#include "host/model/arguments.hpp"
#include "host/simulanka/world.hpp"

namespace biota::host::simulanka {

/// Worlds and individuals count from 0. The value is written as a dump would show it.
struct Revision {
  u64 rank = 0;
  u64 individual = 0;
  std::string property;
  model::Json value;
};

/// Kernels are compiled for the types that a program stores, so any other value is a UsageError.
void revise(const Program& program, std::vector<World>& worlds, const std::vector<Revision>& revisions);

}  // namespace biota::host::simulanka
