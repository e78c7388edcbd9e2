// Finds the loops over the environment that can run without branches, as sums that a compiler will vectorise.
#pragma once

#include <map>

#include "dsl/simulanka/program.hpp"

namespace biota::dsl::simulanka {

/// How an assignment under a condition is made without a branch.
enum class FlatStore {
  always,  ///< Nothing reads it unless the condition holds.
  select,
  sum,  ///< The local is read only to add to it.
};

struct FlatLoops {
  std::set<const Node*> loops;
  std::map<const Node*, FlatStore> stores;
};

FlatLoops find_flat_loops(const Variant& variant);

}  // namespace biota::dsl::simulanka
