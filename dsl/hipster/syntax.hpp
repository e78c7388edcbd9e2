// A Hipster program as it was written. Names are views of the source's text.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "dsl/common/lexer.hpp"
#include "dsl/hipster/type.hpp"

namespace biota::dsl::hipster::syntax {

using Name = Token;
struct Expr;
struct Statement;
using Block = std::vector<Statement>;

struct Literal {
  Type type = Type::unknown;
  Value value;
};

/// `name` or `neighbour:name`.
struct Reference {
  std::optional<Name> neighbour;
  Name name;
};

/// With three operands it is a conditional.
struct Operation {
  Token symbol;
  std::vector<Expr> operands;
};

struct Call {
  Name callee;
  std::vector<Expr> arguments;
};

struct Expr {
  Span span;
  std::variant<Literal, Reference, Operation, Call> node;
  int height = 1;
};

struct Coordinates {
  Span span;
  std::vector<Expr> ordinates;
};

/// A variable, constant, field or parameter.
struct Variable {
  Type type = Type::unknown;
  Name name;
  std::optional<Expr> initial;
};

struct Assignment {
  Reference target;
  Expr value;
};

/// `if`, with its chain of `else if`s.
struct If {
  struct Branch {
    Expr condition;
    Block body;
  };
  std::vector<Branch> branches;
  Block otherwise;
};

struct Case {
  struct Label {
    Expr first;
    std::optional<Expr> last;
  };
  struct Arm {
    std::vector<Label> labels;
    Block body;
  };
  Expr subject;
  std::vector<Arm> arms;
  Block otherwise;
};

struct For {
  Name variable;
  Expr from;
  Expr to;
  std::optional<Expr> step;
  Block body;
};

struct Iterate {
  enum class Over { others, all, list };
  Name variable;
  Over over = Over::list;
  std::vector<Name> list;
  Block body;
};

struct AtCell {
  Coordinates place;
  Block body;
};

struct Return {
  std::optional<Expr> value;
};

struct Statement {
  /// Of the first token.
  Span span;
  std::variant<Block, Variable, Assignment, If, Case, For, Iterate, AtCell, Return, Expr> node;
};

struct Routine {
  enum class Kind { function, updater, mapper, initialiser, kernel };
  Kind kind = Kind::function;
  Name name;
  std::vector<Variable> parameters;
  Type result = Type::none;
  Block body;
  Span closing_brace;
};

struct Dimensions {
  struct Axis {
    Expr size;
    bool cyclic = false;
  };
  std::vector<Axis> axes;
};

struct Neighbourhood {
  struct Member {
    Name name;
    Coordinates place;
  };
  std::vector<Member> members;
};

struct State {
  std::vector<Variable> fields;
};

/// `measure name = reducer(value);`
struct Measure {
  Name name;
  Name reducer;
  Expr value;
};

/// `kernel name(radius) normalised { ... }`
struct Kernel {
  Expr radius;
  bool is_normalised = false;
  /// It has the kernel's name, and the parameters `dx` and `dy`.
  Routine weight;
};

struct Declaration {
  Token first;
  std::variant<Variable, Routine, Dimensions, Neighbourhood, State, Measure, Kernel> node;
};

struct File {
  std::vector<Declaration> declarations;
};

}  // namespace biota::dsl::hipster::syntax
