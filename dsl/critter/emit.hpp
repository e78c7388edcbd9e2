// Emission writes the kernel source of a critter world. entry_points.hpp lists its kernels.
//
// Mutation makes new programs all the time, so the kernels interpret bytecode. Programs that many critters share are
// also written out as C++, which is a few times faster.
#pragma once

#include "base/target.hpp"
#include "dsl/critter/dialects.hpp"
#include "dsl/critter/rules.hpp"
#include "kernels/critters/laws.hpp"

namespace biota::dsl::critter {

/// How a step's turns are taken: see in_order.hpp, helpers.hpp and parallel.hpp in kernels/critters.
enum class TurnMethod { in_order, helped, parallel };

/// The kernels that take turns. Of the laws they depend only on the dialect and what shapes
/// the search for food. They run any program as bytecode, but each of `native` has its bytecode written out for the
/// compiler.
std::string emit_turn_kernels(const kernels::critters::Laws& laws, const Target& target, TurnMethod method,
                              const std::vector<Node>& native);

/// `follow_chains`, which is as large as the parallel turns themselves, and which most worlds never need.
std::string emit_chain_kernel(const kernels::critters::Laws& laws);

/// All the others, which are the same for every world.
std::string emit_upkeep_kernels();

/// The bytecode that a program compiles to, for people to read.
std::string list_bytecode(const Node& program, Dialect dialect);

}  // namespace biota::dsl::critter
