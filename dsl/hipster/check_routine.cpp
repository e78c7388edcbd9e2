#include "dsl/hipster/check_routine.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "dsl/hipster/limits.hpp"

namespace biota::dsl::hipster {
namespace {

using Kind = syntax::Routine::Kind;

Context context_of(Kind kind) {
  switch (kind) {
    case Kind::updater: return Context::updater;
    case Kind::mapper: return Context::mapper;
    case Kind::initialiser: return Context::initialiser;
    case Kind::kernel: return Context::kernel;
    default: return Context::function;
  }
}

/// Balanced, so that a long list of labels makes no deep expression.
Expr any_of(std::span<Expr> tests) {
  if (tests.size() == 1) return std::move(tests[0]);
  const std::size_t half = tests.size() / 2;
  return apply(cell::Op::logical_or, Type::boolean, any_of(tests.first(half)), any_of(tests.subspan(half)));
}

/// Each `check` appends the checked statement to `out`, and says whether it returns on every path.
class RoutineChecker {
 public:
  RoutineChecker(Knowledge& known, const syntax::Routine& source)
      : known_(known),
        source_(source),
        expressions_(known, context_of(source.kind)),
        routine_{std::string(source.name.text), {}, static_cast<int>(source.parameters.size()), source.result} {}

  CheckedRoutine run() {
    const int errors_before = known_.diagnostics.error_count();
    const Scopes::Inner scope(known_.scopes);
    for (const syntax::Variable& parameter : source_.parameters) {
      declare(parameter.name, Symbol::Kind::variable, parameter.type);
    }
    if (!check_sequence(source_.body, routine_.body) && source_.result != Type::none) {
      known_.diagnostics
          .error(source_.closing_brace, fmt::format("{} can reach its end without returning a value", title()))
          .help("every path needs a 'return(...)'");
    }
    expressions_.check_limits(source_.name.span);
    Summary& summary = expressions_.summary();
    summary.faulty = summary.faulty || known_.diagnostics.error_count() > errors_before;
    return {std::move(routine_), std::move(summary), returns_only_ints_};
  }

 private:
  std::string title() const {
    const bool named = source_.kind != Kind::updater && source_.kind != Kind::mapper;
    return named ? fmt::format("'{}'", source_.name.text) : fmt::format("the {}", source_.name.text);
  }

  int new_slot(Type type) {
    routine_.slots.push_back(type);
    return static_cast<int>(routine_.slots.size()) - 1;
  }

  int declare(const syntax::Name& name, Symbol::Kind kind, Type type) {
    const int slot = new_slot(type);
    known_.scopes.declare(name, {kind, type, slot});
    return slot;
  }

  bool check_sequence(const syntax::Block& block, Block& out) {
    bool returns = false;
    bool warned = false;
    for (const syntax::Statement& statement : block) {
      const auto* inner = std::get_if<syntax::Block>(&statement.node);
      if (returns && !warned && (inner == nullptr || !inner->empty())) {
        known_.diagnostics.warning(statement.span, "this code is unreachable: every path has returned before it");
        warned = true;
      }
      const ExpressionChecker::Level level(expressions_);
      const auto check_node = [&](const auto& node) { return this->check(node, statement.span, out); };
      returns = std::visit(check_node, statement.node) || returns;
    }
    return returns;
  }

  bool check(const syntax::Block& block, Span /*span*/, Block& out) {
    const Scopes::Inner scope(known_.scopes);
    return check_sequence(block, out);
  }

  bool check(const syntax::Variable& variable, Span /*span*/, Block& out) {
    Expr value = constant(variable.type, {});
    if (variable.initial) value = check_value_of(variable.name, variable.type, *variable.initial);
    out.push_back({SetLocal{declare(variable.name, Symbol::Kind::variable, variable.type), std::move(value)}});
    return false;
  }

  Expr check_value_of(const syntax::Name& name, Type type, const syntax::Expr& value) {
    return expressions_.check_as(value, type, fmt::format("the value of '{}'", name.text));
  }

  bool check(const syntax::Assignment& assignment, Span span, Block& out) {
    const syntax::Name& name = assignment.target.name;
    const std::optional<Symbol> symbol = known_.scopes.resolve(name);
    const bool variable = symbol && symbol->kind == Symbol::Kind::variable && !assignment.target.neighbour;
    const bool field = symbol && (symbol->kind == Symbol::Kind::field || assignment.target.neighbour);
    Expr value = check_value_of(name, variable || field ? symbol->type : Type::unknown, assignment.value);
    if (variable) {
      out.push_back({SetLocal{symbol->index, std::move(value)}});
    } else if (field) {
      if (std::optional<FieldRead> target = expressions_.check_field(assignment.target, *symbol, true)) {
        out.push_back(
            {SetField{join(span, name.span), target->field, std::move(*target->neighbour), std::move(value)}});
      }
    } else if (symbol) {
      Diagnostic& error = known_.diagnostics.error(
          name.span, fmt::format("cannot assign to '{}', which is {}", name.text, describe(symbol->kind)));
      if (symbol->declared) error.note(*symbol->declared, "it is declared here");
    }
    return false;
  }

  bool check(const syntax::If& chain, Span span, Block& out) {
    If checked;
    bool returns = true;
    for (const syntax::If::Branch& branch : chain.branches) {
      checked.branches.push_back({expressions_.check_as(branch.condition, Type::boolean, "the condition of 'if'"), {}});
      returns = check(branch.body, span, checked.branches.back().body) && returns;
    }
    returns = check(chain.otherwise, span, checked.otherwise) && returns;
    out.push_back({std::move(checked)});
    return returns;
  }

  bool check(const syntax::Case& statement, Span span, Block& out) {
    Expr subject = expressions_.check(statement.subject);
    Type type = subject.type;
    if (type == Type::boolean || type == Type::real) {
      known_.diagnostics.error(statement.subject.span,
                               fmt::format("'case' needs an int or a neighbour, but this is a {}", type_name(type)));
      type = Type::unknown;
    }
    const int slot = new_slot(type);
    out.push_back({SetLocal{slot, std::move(subject)}});
    If checked;
    bool returns = true;
    for (const syntax::Case::Arm& arm : statement.arms) {
      std::vector<Expr> tests;
      tests.reserve(arm.labels.size());
      for (const syntax::Case::Label& label : arm.labels) tests.push_back(check_label(label, slot, type));
      checked.branches.push_back({any_of(tests), {}});
      returns = check(arm.body, span, checked.branches.back().body) && returns;
    }
    returns = check(statement.otherwise, span, checked.otherwise) && returns;
    out.push_back({std::move(checked)});
    return returns;
  }

  Expr check_label(const syntax::Case::Label& label, int slot, Type type) {
    const auto value_of = [&](const syntax::Expr& expr) {
      return evaluate_constant(known_, expr, type, "a label of this 'case'");
    };
    const auto compare = [&](cell::Op op, Value bound) {
      expressions_.summary().size += 3;
      return apply(op, Type::boolean, {type, Local{slot}}, constant(type, bound));
    };
    const std::optional<Value> first = value_of(label.first);
    const std::optional<Value> last = label.last ? value_of(*label.last) : first;
    if (!first || !last) return {};
    if (!label.last) return compare(cell::Op::equal, *first);
    if (last->as_int() < first->as_int()) {
      known_.diagnostics.warning(join(label.first.span, label.last->span), "this range is empty, so it never matches");
    }
    return apply(cell::Op::logical_and, Type::boolean, compare(cell::Op::greater_equal, *first),
                 compare(cell::Op::less_equal, *last));
  }

  bool check(const syntax::For& loop, Span span, Block& out) {
    expressions_.summary().effects.add(Effect::tainted, span, "use 'for'");
    For checked{span, 0, expressions_.check_as(loop.from, Type::integer, "the start of 'for'"),
                expressions_.check_as(loop.to, Type::integer, "the end of 'for'"),
                constant(Type::integer, Value::of(1))};
    if (loop.step) checked.step = expressions_.check_as(*loop.step, Type::integer, "the step of 'for'");
    const Scopes::Inner scope(known_.scopes);
    checked.slot = declare(loop.variable, Symbol::Kind::loop_variable, Type::integer);
    check(loop.body, span, checked.body);
    out.push_back({std::move(checked)});
    return false;
  }

  bool check(const syntax::Iterate& loop, Span span, Block& out) {
    using Over = syntax::Iterate::Over;
    Iterate checked{0, loop.over == Over::all ? known_.all : known_.others, {}};
    if (loop.over == Over::list) checked.neighbours = std::make_shared<const std::vector<i32>>(check_list(loop.list));
    const Scopes::Inner scope(known_.scopes);
    checked.slot = declare(loop.variable, Symbol::Kind::loop_variable, Type::neighbour);

    i64& size = expressions_.summary().size;
    i32& sites = expressions_.summary().sites;
    const i64 before = size;
    const i32 first_site = sites;
    const bool returns = check(loop.body, span, checked.body) && !checked.neighbours->empty();
    checked.sites = kernels::subtract(sites, first_site);
    sites = kernels::add(first_site, kernels::multiply(checked.sites, static_cast<i32>(checked.neighbours->size())));
    const i64 body_size = std::min(size - before + 1, limits::expanded_size + 1);
    size = before + body_size * static_cast<i64>(checked.neighbours->size());
    out.push_back({std::move(checked)});
    return returns;
  }

  std::vector<i32> check_list(const std::vector<syntax::Name>& names) {
    std::vector<i32> neighbours;
    for (const syntax::Name& name : names) {
      const std::optional<Symbol> symbol = known_.scopes.resolve(name);
      if (!symbol || symbol->type == Type::unknown) continue;
      if (symbol->kind == Symbol::Kind::constant && symbol->type == Type::neighbour) {
        neighbours.push_back(symbol->value.as_int());
      } else {
        known_.diagnostics.error(
            name.span, fmt::format("'iterate' lists neighbour constants only, but '{}' is {} of type {}", name.text,
                                   describe(symbol->kind), type_name(symbol->type)));
      }
    }
    return neighbours;
  }

  bool check(const syntax::AtCell& statement, Span span, Block& out) {
    Effects& effects = expressions_.summary().effects;
    effects.add(Effect::tainted, span, "use 'cell'");
    check_coordinate_count(known_, statement.place);
    std::vector<Expr> place;
    for (const syntax::Expr& ordinate : statement.place.ordinates) {
      place.push_back(expressions_.check_as(ordinate, Type::integer, "a coordinate"));
    }
    place.push_back(constant(Type::integer, {}));
    AtCell checked{std::move(place[0]), std::move(place[1]), {}};
    effects.enter_cell();
    const bool returns = check(statement.body, span, checked.body);
    effects.leave_cell();
    out.push_back({std::move(checked)});
    return returns;
  }

  bool check(const syntax::Return& statement, Span span, Block& out) {
    Return checked;
    if (statement.value && source_.result == Type::none) {
      expressions_.check(*statement.value);
      known_.diagnostics
          .error(statement.value->span, fmt::format("{} has no result, so it cannot return a value", title()))
          .help(source_.kind == Kind::function ? "declare the result's type after the parameters, as in ': int'" : "");
    } else if (statement.value) {
      Expr value = expressions_.check(*statement.value);
      returns_only_ints_ = returns_only_ints_ && value.type == Type::integer;
      checked.value = expressions_.convert(std::move(value), statement.value->span, source_.result,
                                           fmt::format("the result of {}", title()));
    } else if (source_.result != Type::none) {
      known_.diagnostics.error(span,
                               fmt::format("{} must return a value of type {}", title(), type_name(source_.result)));
    }
    out.push_back({std::move(checked)});
    return true;
  }

  bool check(const syntax::Expr& call, Span /*span*/, Block& out) {
    out.push_back({expressions_.check_discarded(call)});
    return false;
  }

  Knowledge& known_;
  const syntax::Routine& source_;
  ExpressionChecker expressions_;
  Routine routine_;
  bool returns_only_ints_ = true;
};

}  // namespace

CheckedRoutine check_routine(Knowledge& known, const syntax::Routine& routine) {
  return RoutineChecker(known, routine).run();
}

}  // namespace biota::dsl::hipster
