// One world in host memory, as the reference runs it and as files hold it.
#pragma once

#include <functional>
#include <optional>

#include "dsl/simulanka/program.hpp"

namespace biota::host::simulanka {

namespace k = kernels::simulanka;
using dsl::simulanka::Program;
using k::Kind;
using k::Value;
using List = std::vector<Value>;

/// Individual 0 and list 0 are nobody and nothing. They stay zero and empty.
struct World {
  explicit World(const Program& program) : properties(program.properties.size()), cells(properties) {}

  Value& at(i32 slot, int property) { return cells[slot * properties + property]; }
  Value at(i32 slot, int property) const { return cells[slot * properties + property]; }
  /// Keeps that many individuals, or adds ones that are all zero.
  void set_slots(i32 slots) { cells.resize((slots + 1) * properties); }

  Value add_list(List items);
  /// Replaces the lists with those that the individuals can reach, numbered in the order in which they are met, so
  /// that equal worlds are equal in every byte. `items_of` gives a list by its old number.
  void gather_lists(const std::function<List(i32)>& items_of);
  void drop_unused_lists();

  std::size_t properties;
  i32 count = 0;
  i32 fitness = 0;
  /// By individual, then property.
  std::vector<Value> cells;
  std::vector<List> lists{1};
};

/// All that it takes to make one world of a generation again. The first generation has no parents.
struct Origin {
  u64 seed = 0;
  u64 generation = 0;
  u64 index = 0;
  std::vector<World> parents;
};

inline u32 survivors_of(const Program& program) { return std::max(program.instances / 2, 1); }

/// The ranks of the parents of a new world.
std::vector<u32> parent_ranks(const Program& program, u64 generation, u64 index);

/// Worlds are founded under the key of generation 0.
inline kernels::RandomKey generation_key(u64 seed, u64 generation) {
  return derive_key(stream_key(seed, kernels::Stream::simulanka), generation);
}

}  // namespace biota::host::simulanka
