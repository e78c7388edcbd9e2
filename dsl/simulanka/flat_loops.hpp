// Finds the flat loops: those over the environment whose bodies only read, and keep sums. With its branches taken out,
// such a loop is one that the C++ compiler vectorises across the individuals that it visits.
#pragma once

#include <map>

#include "dsl/simulanka/program.hpp"

namespace biota::dsl::simulanka {

/// What an assignment in a flat loop needs once there is no branch round it.
enum class FlatStore {
  unmasked,  ///< Nothing reads it unless its conditions hold.
  masked,
  sum,  ///< The local is read only to add to it.
};

struct FlatLoops {
  std::set<const Node*> loops;
  std::map<const Node*, FlatStore> stores;
};

FlatLoops find_flat_loops(const Variant& variant);

}  // namespace biota::dsl::simulanka
