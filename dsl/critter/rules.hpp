// A critter's rules as a syntax tree. kernels/critters/genome.hpp has the kinds of node, and the flat form.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "dsl/critter/dialects.hpp"
#include "kernels/critters/genome.hpp"

namespace biota::dsl::critter {

using kernels::critters::Gene;
using kernels::critters::Kind;
using kernels::critters::Role;

struct Node {
  Kind kind = Kind::program;
  i32 value = 0;
  std::vector<Node> children;

  friend bool operator==(const Node&, const Node&) = default;
};

int size_of(const Node& node);
int depth_of(const Node& node);
bool is_within_limits(const Node& program);

/// The tree must be within the limits.
std::vector<Gene> flatten(const Node& program);
Node unflatten(const Gene* genes);

/// A whole program, which critters share.
struct Rules {
  Node tree;
  u64 digest = 0;
};
using SharedRules = std::shared_ptr<const Rules>;

SharedRules share(Node program);

/// How an operator, sensor or action is written, or nothing.
std::string_view spelling(Kind kind);
/// The name that stands for `mem[entry]`, or nothing.
std::string_view sugar_for(i32 entry, Dialect dialect);

}  // namespace biota::dsl::critter
