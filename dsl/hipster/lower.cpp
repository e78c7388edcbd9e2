#include "dsl/hipster/lower.hpp"

#include <stdexcept>
#include <utility>

#include "dsl/cell/builder.hpp"

namespace biota::dsl::hipster {
namespace {

using cell::NodeId;
using cell::Op;

/// Executes code symbolically. Both sides of a branch run, each on its own copy of the State, and the copies are
/// merged with selects. After a `return` execution goes on, with `returned` guarding whatever outlives the call.
class Lowering {
 public:
  explicit Lowering(const Program& program) : program_(program) {
    for (int field = 0; field < program.shape.field_count(); ++field) state_.lasting.push_back(read(field, 0));
    state_.lasting.push_back(builder_.constant(0));
    state_.returned = builder_.constant(false);
  }

  cell::Graph lower_updater() {
    call(program_.updater, {});
    state_.lasting.pop_back();
    return builder_.finish(state_.lasting);
  }

  cell::Graph lower_mapper() { return builder_.finish({call(program_.mapper, {})}); }

 private:
  static constexpr NodeId unset = -1;

  struct State {
    /// What outlives a call: each field's next value, and then the number of `noise()` calls so far.
    std::vector<NodeId> lasting;
    std::vector<NodeId> locals;
    NodeId returned = unset;
    NodeId result = unset;
  };

  NodeId read(int field, i32 neighbour) {
    return builder_.read(field, program_.shape.fields[field].type, program_.neighbours[neighbour]);
  }

  /// A value that is unset on one side is never used there.
  NodeId choose(NodeId condition, NodeId yes, NodeId no) {
    return yes == unset ? no : no == unset ? yes : builder_.apply(Op::select, {condition, yes, no});
  }

  /// Makes the current state hold only where `condition` does not, and `taken` where it does.
  void merge(NodeId condition, const State& taken) {
    for (std::size_t i = 0; i < state_.lasting.size(); ++i) {
      state_.lasting[i] = choose(condition, taken.lasting[i], state_.lasting[i]);
    }
    if (has_returned(state_)) {
      state_.locals = taken.locals;
    } else if (!has_returned(taken)) {
      for (std::size_t i = 0; i < state_.locals.size(); ++i) {
        state_.locals[i] = choose(condition, taken.locals[i], state_.locals[i]);
      }
    }
    state_.returned = choose(condition, taken.returned, state_.returned);
    state_.result = choose(condition, taken.result, state_.result);
  }

  bool has_returned(const State& state) const { return builder_.constant_value(state.returned) == Value::of(true); }

  void set_lasting(std::size_t index, NodeId value) {
    state_.lasting[index] = choose(state_.returned, state_.lasting[index], value);
  }

  NodeId call(const Routine& routine, std::vector<NodeId> arguments) {
    arguments.resize(routine.slots.size(), unset);
    State callee{state_.lasting, std::move(arguments), builder_.constant(false), unset};
    std::swap(state_, callee);
    execute(routine.body);
    std::swap(state_, callee);
    for (std::size_t i = 0; i < callee.lasting.size(); ++i) set_lasting(i, callee.lasting[i]);
    return callee.result;
  }

  void execute(const Block& block) {
    for (const Statement& statement : block) {
      if (has_returned(state_)) return;
      std::visit([this](const auto& node) { this->execute(node); }, statement.node);
    }
  }

  void execute(const SetLocal& statement) {
    const NodeId value = evaluate(statement.value);
    state_.locals[statement.slot] = value;
  }

  void execute(const SetField& statement) { set_lasting(statement.field, evaluate(statement.value)); }

  void execute(const If& statement) {
    std::vector<std::pair<NodeId, State>> taken;
    const Block* last = &statement.otherwise;
    for (const If::Branch& branch : statement.branches) {
      const NodeId condition = evaluate(branch.condition);
      const std::optional<Value> known = builder_.constant_value(condition);
      if (known == Value::of(false)) continue;
      if (known) {
        last = &branch.body;
        break;
      }
      State before = state_;
      execute(branch.body);
      taken.emplace_back(condition, std::exchange(state_, std::move(before)));
    }
    execute(*last);
    for (auto branch = taken.rbegin(); branch != taken.rend(); ++branch) merge(branch->first, branch->second);
  }

  void execute(const Iterate& loop) {
    for (const i32 neighbour : *loop.neighbours) {
      state_.locals[loop.slot] = builder_.constant(neighbour);
      execute(loop.body);
    }
  }

  void execute(const Return& statement) {
    if (statement.value) {
      const NodeId value = evaluate(*statement.value);
      state_.result = choose(state_.returned, state_.result, value);
    }
    state_.returned = builder_.constant(true);
  }

  void execute(const Expr& expr) { evaluate(expr); }
  static void execute(const For& /*loop*/) { throw std::logic_error("'for' in clean code"); }
  static void execute(const AtCell& /*statement*/) { throw std::logic_error("'cell' in clean code"); }

  NodeId evaluate(const Expr& expr) {
    return std::visit([&](const auto& node) { return this->evaluate(node, expr.type); }, expr.node);
  }

  NodeId evaluate(Value value, Type type) { return builder_.constant(cell_type(type), value); }
  NodeId evaluate(const Local& local, Type /*type*/) { return state_.locals[local.slot]; }

  NodeId evaluate(const FieldRead& field_read, Type /*type*/) {
    const NodeId neighbour = evaluate(*field_read.neighbour);
    if (const auto known = builder_.constant_value(neighbour)) return read(field_read.field, known->as_int());
    NodeId value = read(field_read.field, 0);
    for (i32 candidate = 1; candidate < static_cast<i32>(program_.neighbours.size()); ++candidate) {
      const NodeId matches = builder_.apply(Op::equal, {neighbour, builder_.constant(candidate)});
      value = choose(matches, read(field_read.field, candidate), value);
    }
    return value;
  }

  std::vector<NodeId> evaluate_all(const std::vector<Expr>& exprs) {
    std::vector<NodeId> nodes;
    nodes.reserve(exprs.size());
    for (const Expr& expr : exprs) nodes.push_back(evaluate(expr));
    return nodes;
  }

  NodeId evaluate(const Apply& applied, Type /*type*/) {
    return builder_.apply(applied.op, evaluate_all(applied.operands));
  }

  NodeId evaluate(const ShortCircuit& logic, Type /*type*/) {
    const NodeId left = evaluate(logic.operands[0]);
    const std::vector<NodeId> skipped = state_.lasting;
    const NodeId right = evaluate(logic.operands[1]);
    for (std::size_t i = 0; i < skipped.size(); ++i) {
      NodeId& value = state_.lasting[i];
      value = logic.decisive ? choose(left, skipped[i], value) : choose(left, value, skipped[i]);
    }
    return builder_.apply(logic.decisive ? Op::logical_or : Op::logical_and, {left, right});
  }

  NodeId evaluate(const Invoke& invoke, Type /*type*/) {
    return call(program_.functions[invoke.function], evaluate_all(invoke.arguments));
  }

  NodeId evaluate(const Random& /*noise*/, Type /*type*/) {
    const NodeId calls = state_.lasting.back();
    set_lasting(state_.lasting.size() - 1, builder_.apply(Op::add, {calls, builder_.constant(1)}));
    return builder_.noise(calls);
  }

  const Program& program_;
  cell::Builder builder_;
  State state_;
};

}  // namespace

cell::Automaton lower(const Program& program) {
  return {program.shape, Lowering(program).lower_updater(), Lowering(program).lower_mapper()};
}

}  // namespace biota::dsl::hipster
