#include "dsl/hipster/nest.hpp"

#include <algorithm>

#include "kernels/automata/host_field.hpp"

namespace biota::dsl::hipster {
namespace {

struct NotANest {};

void require(bool holds) {
  if (!holds) throw NotANest{};
}

/// Whether it is made of constants, operators and the variables in slots before `first_inside`.
bool is_invariant(const Expr& expr, int first_inside) {
  if (const auto* local = std::get_if<Local>(&expr.node)) return local->slot < first_inside;
  const auto* applied = std::get_if<Apply>(&expr.node);
  return std::holds_alternative<Value>(expr.node) || std::holds_alternative<Varied>(expr.node) ||
         (applied != nullptr &&
          std::ranges::all_of(applied->operands, [&](const Expr& each) { return is_invariant(each, first_inside); }));
}

/// False for anything but constants, variables and operators.
bool is_same(const Expr& a, const Expr& b) {
  if (a.node.index() != b.node.index()) return false;
  if (const auto* value = std::get_if<Value>(&a.node)) return *value == std::get<Value>(b.node);
  if (const auto* varied = std::get_if<Varied>(&a.node)) return varied->constant == std::get<Varied>(b.node).constant;
  if (const auto* local = std::get_if<Local>(&a.node)) return local->slot == std::get<Local>(b.node).slot;
  const auto* first = std::get_if<Apply>(&a.node);
  const auto* second = std::get_if<Apply>(&b.node);
  return first != nullptr && first->op == second->op && std::ranges::equal(first->operands, second->operands, is_same);
}

/// Whether it is the variable in `slot`, plus or minus invariants.
bool follows(const Expr& expr, int slot, int first_inside) {
  if (const auto* local = std::get_if<Local>(&expr.node)) return local->slot == slot;
  const auto* sum = std::get_if<Apply>(&expr.node);
  if (sum == nullptr || (sum->op != cell::Op::add && sum->op != cell::Op::subtract)) return false;
  const auto leads = [&](int side) {
    return follows(sum->operands[side], slot, first_inside) && is_invariant(sum->operands[1 - side], first_inside);
  };
  return leads(0) || (sum->op == cell::Op::add && leads(1));
}

/// Follows every path through a pass, and through the functions that it calls. It throws NotANest.
class NestFinder {
 public:
  NestFinder(const Program& program, const For& outer) : program_(program), outer_(outer) {}

  Nest run() {
    nest_.inner = outer_.body.empty() ? nullptr : std::get_if<For>(&outer_.body.back().node);
    first_assignable_ = outer_.slot + 1;
    if (const For* inner = nest_.inner) {
      for (const Statement& statement : std::span(outer_.body).first(outer_.body.size() - 1)) {
        require(std::holds_alternative<SetLocal>(statement.node));
        require(follow(std::get<SetLocal>(statement.node), 0) == 0);
      }
      require(is_invariant(inner->from, outer_.slot) && is_invariant(inner->to, outer_.slot) &&
              is_invariant(inner->step, outer_.slot));
      first_assignable_ = inner->slot + 1;
    }
    nest_.draws = follow(nest_.inner != nullptr ? nest_.inner->body : outer_.body, 0).value_or(0);
    require(!nest_.fields.empty() && nest_.captured.size() <= kernels::NestCall::most_locals);
    nest_.along_x = loop_behind(nest_.cell->x);
    nest_.along_y = loop_behind(nest_.cell->y);
    for (const For* loop : {&outer_, nest_.inner})
      require(loop == nullptr || (loop == nest_.along_x) != (loop == nest_.along_y));
    return std::move(nest_);
  }

 private:
  /// The draws so far, or nothing where every path has returned.
  using Draws = std::optional<i64>;

  /// A pass is compiled with its calls written out.
  static constexpr i64 most_operations = 20'000;

  const For* loop_behind(const Expr& ordinate) const {
    for (const For* loop : {&outer_, nest_.inner}) {
      if (loop != nullptr && follows(ordinate, loop->slot, outer_.slot)) return loop;
    }
    require(is_invariant(ordinate, outer_.slot));
    return nullptr;
  }

  static Draws meet(Draws a, Draws b) {
    require(!a || !b || a == b);
    return a ? a : b;
  }

  Draws follow(const Block& block, Draws draws) {
    for (const Statement& statement : block) {
      require(++operations_ < most_operations);
      if (draws)
        draws = std::visit([&](const auto& node) -> Draws { return this->follow(node, *draws); }, statement.node);
    }
    return draws;
  }

  i64 follow(const SetLocal& statement, i64 draws) {
    require(in_function_ || statement.slot >= first_assignable_);
    return follow(statement.value, draws);
  }

  i64 follow(const SetField& statement, i64 draws) {
    touch(statement.field, statement.neighbour);
    return follow(statement.value, draws);
  }

  Draws follow(const If& statement, i64 draws) {
    Draws after;
    for (const If::Branch& branch : statement.branches) {
      draws = follow(branch.condition, draws);
      after = meet(after, follow(branch.body, draws));
    }
    return meet(after, follow(statement.otherwise, draws));
  }

  static Draws follow(const For& /*loop*/, i64 /*draws*/) { throw NotANest{}; }

  Draws follow(const Iterate& loop, i64 before) {
    Draws draws = before;
    for (std::size_t pass = 0; pass < loop.neighbours->size(); ++pass) draws = follow(loop.body, draws);
    return draws;
  }

  Draws follow(const AtCell& statement, i64 draws) {
    if (nest_.cell == nullptr) nest_.cell = &statement;
    require(!in_function_ && is_same(statement.x, nest_.cell->x) && is_same(statement.y, nest_.cell->y));
    draws = follow(statement.y, follow(statement.x, draws));
    const bool was_in_cell = std::exchange(in_cell_, true);
    const Draws after = follow(statement.body, draws);
    in_cell_ = was_in_cell;
    return after;
  }

  Draws follow(const Return& statement, i64 draws) {
    require(in_function_);
    if (statement.value) draws = follow(*statement.value, draws);
    returned_ = meet(returned_, draws);
    return std::nullopt;
  }

  i64 follow(const Expr& expr, i64 draws) {
    require(++operations_ < most_operations);
    if (const auto* local = std::get_if<Local>(&expr.node)) {
      if (!in_function_ && local->slot < outer_.slot) nest_.captured.insert(local->slot);
    } else if (const auto* read = std::get_if<FieldRead>(&expr.node)) {
      touch(read->field, *read->neighbour);
    } else if (const auto* applied = std::get_if<Apply>(&expr.node)) {
      return follow_all(applied->operands, draws);
    } else if (const auto* logic = std::get_if<ShortCircuit>(&expr.node)) {
      draws = follow(logic->operands[0], draws);
      require(follow(logic->operands[1], draws) == draws);
    } else if (const auto* choice = std::get_if<Conditional>(&expr.node)) {
      const i64 before = follow(choice->operands[0], draws);
      draws = follow(choice->operands[1], before);
      require(follow(choice->operands[2], before) == draws);
    } else if (const auto* invoke = std::get_if<Invoke>(&expr.node)) {
      return follow_call(program_.functions[invoke->function], follow_all(invoke->arguments, draws));
    } else if (const auto* random = std::get_if<Random>(&expr.node)) {
      return follow_all(random->arguments, draws) + 1;
    }
    return draws;
  }

  i64 follow_all(const std::vector<Expr>& exprs, i64 draws) {
    for (const Expr& expr : exprs) draws = follow(expr, draws);
    return draws;
  }

  i64 follow_call(const Routine& function, i64 draws) {
    const bool was_in_function = std::exchange(in_function_, true);
    const Draws callers = std::exchange(returned_, std::nullopt);
    const Draws at_end = follow(function.body, draws);
    in_function_ = was_in_function;
    return meet(at_end, std::exchange(returned_, callers)).value_or(draws);
  }

  void touch(int field, const Expr& neighbour) {
    require(in_cell_ && is_same(neighbour, {Type::neighbour, Value{}}));
    nest_.fields.insert(field);
  }

  const Program& program_;
  const For& outer_;
  Nest nest_;
  /// Slots are numbered as their declarations come, so those from here on are a pass's own.
  int first_assignable_ = 0;
  bool in_cell_ = false;
  bool in_function_ = false;
  /// At the returns of the function in hand.
  Draws returned_;
  i64 operations_ = 0;
};

}  // namespace

std::optional<Nest> nest_of(const Program& program, const For& outer) {
  try {
    return NestFinder(program, outer).run();
  } catch (const NotANest&) {
    return std::nullopt;
  }
}

}  // namespace biota::dsl::hipster
