// The tree of a block once its names have been resolved and its calls inlined. syntax.hpp has the tree as parsed.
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
  inlined,   ///< Arguments, then the body. Its locals are `local` up to `end_local`, and the parameters come first.
  assign,    ///< Target, value.
  sequence,  ///< Statements.
  branch,    ///< Condition, then, else.
  repeat,    ///< Condition, body.
  each,      ///< Variable, subject, body.
  leave,     ///< The value returned.
  spawn,     ///< x, y, then an assignment to a local for each declared property.
};

constexpr int max_tree_depth = 600;

struct Node {
  Op op = Op::constant;
  Span span;
  std::vector<Node> children;
  /// Of a constant.
  Value value{};
  Type type = Type::zero;
  /// Of `local` and `inlined`.
  int local = 0;
  int end_local = 0;
  /// Of `field`.
  int property = 0;
  /// Of `spawn`.
  int species = 0;
  /// Of `each`. Inside a `while`, its turns count towards the loop limit.
  bool is_in_while = false;

  const Node& operator[](std::size_t child) const { return children[child]; }
};

inline bool is_condition(Op op) { return op >= Op::invert && op <= Op::either; }
inline bool is_arithmetic(Op op) { return op >= Op::negate && op <= Op::remainder; }
inline bool is_drawing(Op op) { return op >= Op::draw_rect && op <= Op::draw_circle; }

inline std::string_view type_name(Type type) {
  constexpr std::string_view names[] = {"integer",     "boolean", "string",  "list", "individual",
                                        "environment", "column",  "integer", "any"};
  return names[static_cast<int>(type)];
}

/// Parents first.
template <class Tree, class Visit>
void walk(const Tree& node, const Visit& visit) {
  visit(node);
  for (const Tree& child : node.children) walk(child, visit);
}

}  // namespace biota::dsl::simulanka
