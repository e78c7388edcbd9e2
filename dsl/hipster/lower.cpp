#include "dsl/hipster/lower.hpp"

#include <stdexcept>
#include <utility>

#include "dsl/cell/builder.hpp"
#include "dsl/cell/parameters.hpp"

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
    state_.lasting.resize(state_.lasting.size() + 2, builder_.constant(0));
    state_.returned = builder_.constant(false);
  }

  /// If it may ask to swap, its last output is the neighbour that it asks.
  cell::Graph lower_updater() {
    call(program_.updater, {});
    const bool swaps = builder_.constant_value(state_.lasting[swap_place()]) != Value{};
    state_.lasting.resize(swap_place() + (swaps ? 1 : 0));
    return builder_.finish(state_.lasting);
  }

  cell::Graph lower_measure(const Expr& value) { return builder_.finish({evaluate(value)}); }

  cell::Graph lower_mapper() { return builder_.finish({call(program_.mapper, {})}); }

 private:
  static constexpr NodeId unset = -1;

  struct State {
    /// What outlives a call: each field's next value, the neighbour that is asked to swap, and the number of `noise()`
    /// calls so far.
    std::vector<NodeId> lasting;
    std::vector<NodeId> locals;
    NodeId returned = unset;
    NodeId result = unset;
  };

  std::size_t swap_place() const { return program_.shape.fields.size(); }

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
    const i32 outer_site = first_site_;
    for (const i32 neighbour : *loop.neighbours) {
      state_.locals[loop.slot] = builder_.constant(neighbour);
      execute(loop.body);
      first_site_ += loop.sites;
    }
    first_site_ = outer_site;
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

  NodeId evaluate(const Varied& varied, Type type) {
    const Program::Constant& constant = program_.constants[varied.constant];
    if (constant.parameter) return builder_.parameter(*constant.parameter, cell_type(type), constant.bounds);
    if (const auto known = formulas_.find(varied.constant); known != formulas_.end()) return known->second;
    const NodeId value = evaluate(*constant.formula);
    return formulas_[varied.constant] = value;
  }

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
    return builder_.apply(in_precision(applied.op, program_.shape.precision), evaluate_all(applied.operands));
  }

  /// Its effects are kept only where `condition` holds.
  NodeId evaluate_where(NodeId condition, const Expr& expr) {
    const std::vector<NodeId> skipped = state_.lasting;
    const NodeId value = evaluate(expr);
    for (std::size_t i = 0; i < skipped.size(); ++i)
      state_.lasting[i] = choose(condition, state_.lasting[i], skipped[i]);
    return value;
  }

  NodeId negation(NodeId condition) { return builder_.apply(Op::logical_not, {condition}); }

  NodeId evaluate(const ShortCircuit& logic, Type /*type*/) {
    const NodeId left = evaluate(logic.operands[0]);
    const NodeId right = evaluate_where(logic.decisive ? negation(left) : left, logic.operands[1]);
    return builder_.apply(logic.decisive ? Op::logical_or : Op::logical_and, {left, right});
  }

  NodeId evaluate(const Conditional& choice, Type /*type*/) {
    const NodeId condition = evaluate(choice.operands[0]);
    const NodeId yes = evaluate_where(condition, choice.operands[1]);
    return choose(condition, yes, evaluate_where(negation(condition), choice.operands[2]));
  }

  NodeId evaluate(const Invoke& invoke, Type /*type*/) {
    std::vector<NodeId> arguments = evaluate_all(invoke.arguments);
    first_site_ += invoke.first_site;
    const NodeId result = call(program_.functions[invoke.function], std::move(arguments));
    first_site_ -= invoke.first_site;
    return result;
  }

  NodeId evaluate(const Random& random, Type /*type*/) {
    if (random.kind == Random::Kind::chance)
      return builder_.chance(first_site_ + random.site, evaluate(random.arguments[0]));
    const NodeId calls = state_.lasting.back();
    set_lasting(state_.lasting.size() - 1, builder_.apply(Op::add, {calls, builder_.constant(1)}));
    return builder_.noise(calls);
  }

  NodeId evaluate(cell::Coordinate coordinate, Type /*type*/) {
    return builder_.coordinate(coordinate, program_.shape);
  }

  NodeId evaluate(const SwapRequest& request, Type /*type*/) {
    set_lasting(swap_place(), evaluate(request.arguments[0]));
    return unset;
  }

  NodeId evaluate(KernelSum sum, Type type) {
    const cell::Field& field = program_.shape.fields[sum.field];
    cell::Builder own;
    const auto as_summand = [&](NodeId value) {
      if (field.type == cell::Type::boolean) value = own.apply(Op::select, {value, own.constant(1), own.constant(0)});
      const bool widens = type == Type::real && field.type != cell::Type::real;
      return widens ? own.apply(in_precision(Op::to_float, program_.shape.precision), {value}) : value;
    };
    const Value past_rim = own.constant_value(as_summand(own.constant(field.type, field.initial))).value();
    return builder_.sum({own.finish({as_summand(own.read(sum.field, field.type, {}))}),
                         program_.kernels[sum.kernel].weights, past_rim});
  }

  const Program& program_;
  cell::Builder builder_;
  State state_;
  i32 first_site_ = 0;
  /// By constant, those that have been lowered.
  std::map<int, NodeId> formulas_;
};

}  // namespace

cell::Automaton lower(const Program& program) {
  cell::Automaton automaton{program.shape, Lowering(program).lower_updater(), Lowering(program).lower_mapper()};
  for (const Program::Constant& constant : program.constants) {
    if (constant.parameter) automaton.parameters.push_back(constant.value);
  }
  automaton.mapper = with_values(automaton.mapper, automaton.parameters);
  if (automaton.updater.outputs.size() > program.shape.fields.size()) automaton.swap_targets = program.neighbours;
  for (const Program::Measure& measure : program.measures)
    automaton.measures.push_back({measure.reducer, Lowering(program).lower_measure(measure.value)});
  return automaton;
}

}  // namespace biota::dsl::hipster
