// Runs a checked program by walking its tree. This is the definition that compiled kernels are tested against,
// so it is kept plain rather than fast.
#pragma once

#include "dsl/hipster/program.hpp"

namespace biota::dsl::hipster {

/// What running code can reach outside itself. Coordinates are not yet wrapped, and may be anywhere.
class Surroundings {
 public:
  virtual ~Surroundings() = default;

  virtual Value read(int field, i64 x, i64 y) = 0;
  virtual void write(const SetField& statement, i64 x, i64 y, Value value) = 0;
  /// `argument` is that of `rnd` or `chance`, and `site` is that of `chance`.
  virtual Value draw(Random::Kind kind, Value argument, i32 site) = 0;
  /// No initialiser can call these three.
  virtual Value add_up(KernelSum /*sum*/, i64 /*x*/, i64 /*y*/) { return {}; }
  virtual i32 generation() { return 0; }
  virtual void ask_to_swap(i64 /*x*/, i64 /*y*/) {}
  /// Called before each pass of a `for` loop. It may throw to end the run.
  virtual void count_pass(const For& loop) = 0;
};

class Interpreter {
 public:
  Interpreter(const Program& program, Surroundings& surroundings) : program_(program), surroundings_(&surroundings) {}
  /// For code without effects.
  Interpreter(const Program& program, cell::Precision precision) : program_(program), precision_(precision) {}

  Value call(const Routine& routine, std::initializer_list<Value> arguments);

  /// Runs a routine without parameters at the cell (x, y).
  Value run(const Routine& routine, i64 x, i64 y);
  /// Likewise for an expression without variables.
  Value run(const Expr& expr, i64 x, i64 y);

 private:
  enum class Flow { onward, returned };

  /// The arguments are the last values on the stack.
  Value call(const Routine& routine);
  Flow execute(const Block& block);
  Flow execute(const SetLocal& statement);
  Flow execute(const SetField& statement);
  Flow execute(const If& statement);
  Flow execute(const For& loop);
  Flow execute(const Iterate& loop);
  Flow execute(const AtCell& statement);
  Flow execute(const Return& statement);
  Flow execute(const Expr& expr);

  Value evaluate(const Expr& expr);
  static Value evaluate(Value value) { return value; }
  static Value evaluate(const Varied& constant) { return constant.value; }
  Value evaluate(const Local& local) { return stack_[frame_ + local.slot]; }
  Value evaluate(const FieldRead& read);
  Value evaluate(const Apply& applied);
  Value evaluate(const ShortCircuit& logic);
  Value evaluate(const Conditional& choice);
  Value evaluate(const Invoke& invoke);
  Value evaluate(const Random& random);
  Value evaluate(cell::Coordinate coordinate);
  Value evaluate(const SwapRequest& request);
  Value evaluate(KernelSum sum) { return surroundings_->add_up(sum, x_, y_); }

  const Program& program_;
  cell::Precision precision_ = program_.shape.precision;
  Surroundings* surroundings_ = nullptr;
  std::vector<Value> stack_;
  std::size_t frame_ = 0;
  Value result_;
  i32 first_site_ = 0;
  i64 x_ = 0;
  i64 y_ = 0;
};

/// The value of an expression that has no effects and no variables.
Value evaluate_pure(const Program& program, const Expr& expr);

}  // namespace biota::dsl::hipster
