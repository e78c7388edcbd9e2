// The tree of a block. The parser makes it with names, and the resolver makes another with numbers in their place.
#pragma once

#include <string>
#include <vector>

#include "base/source.hpp"
#include "kernels/simulanka/value.hpp"

namespace biota::dsl::simulanka {

namespace k = kernels::simulanka;
using k::Kind;
using k::Value;

/// What is known of a value before the run. Each of the Kinds, in their order, also admits 0.
enum class Type { integer, boolean, string, list, individual, environment, column, zero, any };

/// Each with its children, where they are not plain operands.
enum class Op {
  name,  ///< Only as parsed.
  call,  ///< Only as parsed.
  constant,
  local,
  self,
  list,
  field,
  index,
  negate,
  add,
  subtract,
  multiply,
  divide,
  remainder,
  invert,
  equal,
  unequal,
  less,
  at_most,
  greater,
  at_least,
  both,
  either,
  random,
  length,
  push,
  pop,
  get_at,
  distance,
  abs,
  min,
  max,
  print,
  draw_rect,
  draw_line,
  draw_circle,
  inlined,   ///< Arguments, then the body. Its locals are `index` up to `end`, and the parameters come first.
  assign,    ///< Target, value.
  sequence,  ///< Statements.
  branch,    ///< Condition, then, else.
  repeat,    ///< Condition, body.
  each,      ///< Variable, subject, body. `index` is 1 inside a `while`, where its turns count towards the limit.
  leave,     ///< The value returned.
  spawn,     ///< x, y, then an assignment to a local for each declared property.
};

constexpr int max_tree_depth = 600;

struct Node {
  Op op = Op::constant;
  Span span;
  std::vector<Node> children;
  std::string name;
  Value value{};
  /// A local, a property or a species.
  int index = 0;
  int end = 0;
  int depth = 1;
  Type type = Type::zero;

  const Node& operator[](std::size_t child) const { return children[child]; }
};

inline bool is_condition(Op op) { return op >= Op::invert && op <= Op::either; }
inline bool is_arithmetic(Op op) { return op >= Op::negate && op <= Op::remainder; }
inline bool is_drawing(Op op) { return op >= Op::draw_rect && op <= Op::draw_circle; }

/// Parents first.
template <class Visit>
void walk(const Node& node, const Visit& visit) {
  visit(node);
  for (const Node& child : node.children) walk(child, visit);
}

}  // namespace biota::dsl::simulanka
