// A checked Hipster program: names resolved, types settled, conversions explicit, constants evaluated.
#pragma once

#include <memory>
#include <optional>
#include <variant>

#include "base/source.hpp"
#include "dsl/cell/graph.hpp"
#include "dsl/hipster/type.hpp"

namespace biota::dsl::hipster {

struct Expr;
struct Statement;
using Block = std::vector<Statement>;

struct Local {
  int slot = 0;
};

/// A constant whose value differs from run to run, or follows from one that does.
struct Varied {
  /// Its place among the program's constants.
  int constant = 0;
  Value value;
};

struct FieldRead {
  int field = 0;
  std::unique_ptr<Expr> neighbour;
};

/// `kernel:field`.
struct KernelSum {
  int kernel = 0;
  int field = 0;

  friend auto operator<=>(const KernelSum&, const KernelSum&) = default;
};

struct Apply {
  cell::Op op = cell::Op::add;
  std::vector<Expr> operands;
};

/// `&&` or `||`. The right operand is evaluated only if the left is not `decisive`.
struct ShortCircuit {
  bool decisive = false;
  std::vector<Expr> operands;
};

/// `operands[0] ? operands[1] : operands[2]`. Only the one that is chosen is evaluated.
struct Conditional {
  std::vector<Expr> operands;
};

// Each call of `chance` has a number, its *site*, which decides its random bits. The sites are the calls in order once
// functions and `iterate` are written out, whether a cell makes them or not. So all cells agree on them, and a word of
// cells can draw together. The tree holds each as an offset from the first site of its routine or its loop's pass.

struct Invoke {
  int function = 0;
  std::vector<Expr> arguments;
  i32 first_site = 0;
};

struct Random {
  enum class Kind { noise, unit_float, int_below, chance };
  Kind kind = Kind::noise;
  std::vector<Expr> arguments;
  i32 site = 0;
};

/// `swap(n)`.
struct SwapRequest {
  std::vector<Expr> arguments;
};

/// Operands and arguments are evaluated from left to right.
struct Expr {
  Type type = Type::unknown;
  std::variant<Value, Local, FieldRead, Apply, ShortCircuit, Conditional, Invoke, Random, cell::Coordinate, SwapRequest,
               KernelSum, Varied>
      node;
};

struct SetLocal {
  int slot = 0;
  Expr value;
};

struct SetField {
  Span span;
  int field = 0;
  Expr neighbour;
  Expr value;
};

/// The first branch whose condition holds runs. `case` becomes one of these.
struct If {
  struct Branch {
    Expr condition;
    Block body;
  };
  std::vector<Branch> branches;
  Block otherwise;
};

struct For {
  Span span;
  int slot = 0;
  Expr from;
  Expr to;
  Expr step;
  Block body;
};

struct Iterate {
  int slot = 0;
  std::shared_ptr<const std::vector<i32>> neighbours;
  Block body;
  /// Of `chance`, in each pass.
  i32 sites = 0;
};

/// In one dimension y is the constant 0.
struct AtCell {
  Expr x;
  Expr y;
  Block body;
};

struct Return {
  std::optional<Expr> value;
};

struct Statement {
  std::variant<SetLocal, SetField, If, For, Iterate, AtCell, Return, Expr> node;
};

struct Routine {
  std::string name;
  /// Every local has a slot of its own. The parameters come first.
  std::vector<Type> slots;
  int parameter_count = 0;
  Type result = Type::none;
  Block body;
};

struct Program {
  struct Constant {
    std::string name;
    Type type = Type::integer;
    Value value;
    /// If it is a parameter of the kernels: which, and the bounds of an int.
    std::optional<int> parameter;
    std::pair<i32, i32> bounds;
    /// If it varies and is no parameter, how it follows from those that are.
    std::shared_ptr<const Expr> formula;
  };

  struct Measure {
    std::string name;
    cell::Reducer reducer = cell::Reducer::sum;
    /// An int or a float.
    Expr value;
  };

  struct Kernel {
    /// By rows from the bottom, each from the left.
    std::shared_ptr<const cell::Weights> weights;
    bool has_int_weights = false;
  };

  Type type_of(KernelSum sum) const {
    return kernels[sum.kernel].has_int_weights && shape.fields[sum.field].type != cell::Type::real ? Type::integer
                                                                                                   : Type::real;
  }

  cell::Shape shape;
  /// By the neighbour's value, so `me` is first.
  std::vector<cell::Offset> neighbours{{0, 0}};
  std::vector<Constant> constants;
  std::vector<Kernel> kernels;
  std::vector<Routine> functions;
  Routine updater;
  Routine mapper;
  std::vector<Routine> initialisers;
  /// If it declares none, these are the sums of the fields.
  std::vector<Measure> measures;
  bool declares_measures = false;
};

}  // namespace biota::dsl::hipster
