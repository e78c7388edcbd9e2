#include "dsl/hipster/interpreter.hpp"

#include <utility>

namespace biota::dsl::hipster {

Value evaluate_pure(const Program& program, const Expr& expr) {
  return Interpreter(program, program.shape.precision).run(expr, 0, 0);
}

Value Interpreter::run(const Routine& routine, i64 x, i64 y) {
  x_ = x;
  y_ = y;
  return call(routine);
}

Value Interpreter::run(const Expr& expr, i64 x, i64 y) {
  x_ = x;
  y_ = y;
  return evaluate(expr);
}

Value Interpreter::call(const Routine& routine, std::initializer_list<Value> arguments) {
  stack_.insert(stack_.end(), arguments);
  return call(routine);
}

Value Interpreter::call(const Routine& routine) {
  const std::size_t caller = std::exchange(frame_, stack_.size() - routine.parameter_count);
  stack_.resize(frame_ + routine.slots.size());
  execute(routine.body);
  stack_.resize(std::exchange(frame_, caller));
  return result_;
}

Interpreter::Flow Interpreter::execute(const Block& block) {
  for (const Statement& statement : block) {
    const Flow flow = std::visit([this](const auto& node) { return this->execute(node); }, statement.node);
    if (flow == Flow::returned) return flow;
  }
  return Flow::onward;
}

Interpreter::Flow Interpreter::execute(const SetLocal& statement) {
  const Value value = evaluate(statement.value);
  stack_[frame_ + statement.slot] = value;
  return Flow::onward;
}

Interpreter::Flow Interpreter::execute(const SetField& statement) {
  const Value value = evaluate(statement.value);
  const cell::Offset offset = program_.neighbours[evaluate(statement.neighbour).as_int()];
  surroundings_->write(statement, x_ + offset.x, y_ + offset.y, value);
  return Flow::onward;
}

Interpreter::Flow Interpreter::execute(const If& statement) {
  for (const If::Branch& branch : statement.branches) {
    if (evaluate(branch.condition).as_bool()) return execute(branch.body);
  }
  return execute(statement.otherwise);
}

Interpreter::Flow Interpreter::execute(const For& loop) {
  const i64 from = evaluate(loop.from).as_int();
  const i64 to = evaluate(loop.to).as_int();
  const i64 step = evaluate(loop.step).as_int();
  for (i64 i = from; (step > 0 && i <= to) || (step < 0 && i >= to); i += step) {
    surroundings_->count_pass(loop);
    stack_[frame_ + loop.slot] = Value::of(static_cast<i32>(i));
    if (execute(loop.body) == Flow::returned) return Flow::returned;
  }
  return Flow::onward;
}

Interpreter::Flow Interpreter::execute(const Iterate& loop) {
  const i32 outer_site = first_site_;
  Flow flow = Flow::onward;
  for (const i32 neighbour : *loop.neighbours) {
    stack_[frame_ + loop.slot] = Value::of(neighbour);
    if ((flow = execute(loop.body)) == Flow::returned) break;
    first_site_ += loop.sites;
  }
  first_site_ = outer_site;
  return flow;
}

Interpreter::Flow Interpreter::execute(const AtCell& statement) {
  const i64 x = evaluate(statement.x).as_int();
  const i64 y = evaluate(statement.y).as_int();
  const i64 outer_x = std::exchange(x_, x);
  const i64 outer_y = std::exchange(y_, y);
  const Flow flow = execute(statement.body);
  x_ = outer_x;
  y_ = outer_y;
  return flow;
}

Interpreter::Flow Interpreter::execute(const Return& statement) {
  if (statement.value) result_ = evaluate(*statement.value);
  return Flow::returned;
}

Interpreter::Flow Interpreter::execute(const Expr& expr) {
  evaluate(expr);
  return Flow::onward;
}

Value Interpreter::evaluate(const Expr& expr) {
  return std::visit([this](const auto& node) { return this->evaluate(node); }, expr.node);
}

Value Interpreter::evaluate(const FieldRead& read) {
  const cell::Offset offset = program_.neighbours[evaluate(*read.neighbour).as_int()];
  return surroundings_->read(read.field, x_ + offset.x, y_ + offset.y);
}

Value Interpreter::evaluate(const Apply& applied) {
  cell::Operands operands;
  for (std::size_t i = 0; i < applied.operands.size(); ++i) operands[i] = evaluate(applied.operands[i]);
  return cell::compute(in_precision(applied.op, precision_), operands);
}

Value Interpreter::evaluate(const ShortCircuit& logic) {
  const Value left = evaluate(logic.operands[0]);
  return left.as_bool() == logic.decisive ? left : evaluate(logic.operands[1]);
}

Value Interpreter::evaluate(const Conditional& choice) {
  return evaluate(choice.operands[evaluate(choice.operands[0]).as_bool() ? 1 : 2]);
}

Value Interpreter::evaluate(const Invoke& invoke) {
  for (const Expr& argument : invoke.arguments) stack_.push_back(evaluate(argument));
  first_site_ += invoke.first_site;
  const Value result = call(program_.functions[invoke.function]);
  first_site_ -= invoke.first_site;
  return result;
}

Value Interpreter::evaluate(const Random& random) {
  const Value argument = random.arguments.empty() ? Value{} : evaluate(random.arguments[0]);
  return surroundings_->draw(random.kind, argument, first_site_ + random.site);
}

Value Interpreter::evaluate(cell::Coordinate coordinate) {
  if (coordinate == cell::Coordinate::generation) return Value::of(surroundings_->generation());
  return Value::of(static_cast<i32>(coordinate == cell::Coordinate::x ? x_ : y_));
}

Value Interpreter::evaluate(const SwapRequest& request) {
  const cell::Offset offset = program_.neighbours[evaluate(request.arguments[0]).as_int()];
  surroundings_->ask_to_swap(x_ + offset.x, y_ + offset.y);
  return {};
}

}  // namespace biota::dsl::hipster
