#include "dsl/hipster/check_expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <utility>

#include "base/text.hpp"
#include "dsl/hipster/check_operator.hpp"
#include "dsl/hipster/interpreter.hpp"
#include "dsl/hipster/limits.hpp"

namespace biota::dsl::hipster {
namespace {

std::string with_article(Type type) {
  return fmt::format("{} {}", type == Type::integer ? "an" : "a", type_name(type));
}

std::string conversion_advice(Type given, Type wanted) {
  if (given == Type::real && wanted == Type::integer)
    return "if its fraction is to be lost, convert it with round(), floor() or ceil()";
  if (is_numeric(given) && wanted == Type::boolean) return "compare it, as in 'x != 0'";
  return "";
}

/// A draw's float has 52 bits, which single precision cuts short.
Expr in_precision(Expr drawn, cell::Precision precision) {
  const bool is_cut = drawn.type == Type::real && precision == cell::Precision::single_precision;
  return is_cut ? unary(cell::Op::single_unit, Type::real, std::move(drawn)) : std::move(drawn);
}

/// Box and Muller's transform, of two calls of `noise()`.
Expr gaussian(cell::Precision precision) {
  using cell::Op;
  constexpr Type real = Type::real;
  const auto noise = [&] { return in_precision({real, Random{}}, precision); };
  const auto times = [&](f64 factor, Expr value) {
    return apply(Op::float_multiply, real, constant(real, rounded(cell::Type::real, Value::of(factor), precision)),
                 std::move(value));
  };
  Expr positive = apply(Op::float_subtract, real, constant(real, Value::of(1.0)), noise());
  return apply(Op::float_multiply, real, unary(Op::sqrt, real, times(-2, unary(Op::log, real, std::move(positive)))),
               unary(Op::cos, real, times(2 * std::numbers::pi, noise())));
}

}  // namespace

Expr constant(Type type, Value value) { return {type, value}; }

Expr apply(cell::Op op, Type type, Expr left, Expr right) {
  std::vector<Expr> operands;
  operands.push_back(std::move(left));
  operands.push_back(std::move(right));
  return {type, Apply{op, std::move(operands)}};
}

ExpressionChecker::Level::Level(ExpressionChecker& checker) : checker_(checker) {
  ++checker.summary_.size;
  checker.summary_.depth = std::max(checker.summary_.depth, ++checker.depth_);
}

Expr ExpressionChecker::check_discarded(const syntax::Expr& expr) {
  const Level level(*this);
  return std::visit([&](const auto& node) { return this->check_node(node, expr.span); }, expr.node);
}

Expr ExpressionChecker::check(const syntax::Expr& expr) {
  Expr checked = check_discarded(expr);
  if (checked.type != Type::none) return checked;
  known_.diagnostics.error(expr.span, fmt::format("'{}' has no result, so it cannot be used in an expression",
                                                  std::get<syntax::Call>(expr.node).callee.text));
  return {};
}

Expr ExpressionChecker::check_as(const syntax::Expr& expr, Type wanted, std::string_view role) {
  return convert(check(expr), expr.span, wanted, role);
}

Expr ExpressionChecker::convert(Expr expr, Span span, Type wanted, std::string_view role) {
  if (wanted == Type::real) expr = widen(std::move(expr));
  if (expr.type == wanted || expr.type == Type::unknown || wanted == Type::unknown) return expr;
  known_.diagnostics
      .error(span, fmt::format("{} must be {}, but this is {}", role, with_article(wanted), with_article(expr.type)))
      .help(conversion_advice(expr.type, wanted));
  return {};
}

bool ExpressionChecker::check_limits(Span span) {
  const bool too_large = summary_.size > limits::expanded_size;
  const bool too_deep = summary_.depth > limits::evaluation_depth;
  if (too_large) {
    known_.diagnostics.error(span, fmt::format("this code is too large: with its calls and 'iterate' loops written "
                                               "out, it passes the limit of {} operations",
                                               limits::expanded_size));
  } else if (too_deep) {
    known_.diagnostics.error(span, fmt::format("this code is too deep: followed through its calls, it nests more "
                                               "than the limit of {} levels",
                                               limits::evaluation_depth));
  }
  // Callers need not hear of it again.
  if (too_large || too_deep) summary_.size = summary_.depth = 0;
  return !too_large && !too_deep;
}

Expr ExpressionChecker::check_node(const syntax::Literal& literal, Span /*span*/) const {
  return constant(literal.type, rounded(cell_type(literal.type), literal.value, known_.program.shape.precision));
}

Expr ExpressionChecker::check_node(const syntax::Reference& reference, Span span) {
  const std::optional<Symbol> symbol = known_.scopes.resolve(reference.name);
  if (!symbol) return {};
  if (std::optional<Expr> sum = check_kernel_sum(reference, *symbol, span)) return std::move(*sum);
  if (reference.neighbour || symbol->kind == Symbol::Kind::field) {
    std::optional<FieldRead> read = check_field(reference, *symbol, false);
    return read ? Expr{symbol->type, std::move(*read)} : Expr{};
  }
  if (symbol->is_varied) {
    summary_.varies = true;
    return {symbol->type, Varied{symbol->index, symbol->value}};
  }
  if (symbol->kind == Symbol::Kind::constant) return check_node(syntax::Literal{symbol->type, symbol->value}, span);
  const bool local = symbol->kind == Symbol::Kind::variable || symbol->kind == Symbol::Kind::loop_variable;
  if (local && context_ != Context::constant) return {symbol->type, Local{symbol->index}};
  Diagnostic& error = known_.diagnostics.error(span, fmt::format("'{}' is {}, not a {}", reference.name.text,
                                                                 describe(symbol->kind), local ? "constant" : "value"));
  if (symbol->kind == Symbol::Kind::kernel) {
    error.help(fmt::format("to add up a field under it, write '{}:field'", reference.name.text));
  } else if (!local && symbol->kind != Symbol::Kind::initialiser) {
    error.help(fmt::format("to call it, write '{}(...)'", reference.name.text));
  }
  return {};
}

std::optional<Expr> ExpressionChecker::check_kernel_sum(const syntax::Reference& reference, const Symbol& field,
                                                        Span span) {
  const std::optional<Symbol> kernel =
      reference.neighbour ? known_.scopes.find(reference.neighbour->text) : std::nullopt;
  if (!kernel || kernel->kind != Symbol::Kind::kernel) return std::nullopt;
  if (field.kind != Symbol::Kind::field || field.type == Type::neighbour) {
    known_.diagnostics.error(
        reference.name.span,
        fmt::format("a kernel adds up a field of numbers or booleans, but '{}' is {}", reference.name.text,
                    field.kind == Symbol::Kind::field ? "a neighbour" : describe(field.kind)));
    return Expr{};
  }
  summary_.effects.add(Effect::reads_kernel, span, fmt::format("use the kernel '{}'", reference.neighbour->text));
  const KernelSum sum{kernel->index, field.index};
  return Expr{known_.program.type_of(sum), sum};
}

std::optional<FieldRead> ExpressionChecker::check_field(const syntax::Reference& reference, const Symbol& symbol,
                                                        bool writing) {
  Expr neighbour = constant(Type::neighbour, {});
  if (reference.neighbour) {
    const syntax::Expr left{reference.neighbour->span, syntax::Reference{std::nullopt, *reference.neighbour}};
    neighbour = check_as(left, Type::neighbour, "the name before ':'");
  }
  if (symbol.kind != Symbol::Kind::field) {
    Diagnostic& error = known_.diagnostics.error(
        reference.name.span, fmt::format("'{}' is {}, not a state field", reference.name.text, describe(symbol.kind)));
    if (symbol.declared) error.note(*symbol.declared, "it is declared here");
    return std::nullopt;
  }
  if (neighbour.type == Type::unknown) return std::nullopt;

  const Value* fixed = std::get_if<Value>(&neighbour.node);
  const bool self = fixed != nullptr && fixed->as_int() == 0;
  const Effect reading_effect = self ? Effect::reads_self : Effect::reads_neighbour;
  const Effect writing_effect = self ? Effect::writes_self : Effect::writes_neighbour;
  summary_.effects.add(writing ? writing_effect : reading_effect,
                       join(reference.neighbour.value_or(reference.name).span, reference.name.span),
                       fmt::format("{} {} field '{}'", writing ? "assign to" : "read", self ? "the" : "a neighbour's",
                                   reference.name.text));
  return FieldRead{symbol.index, std::make_unique<Expr>(std::move(neighbour))};
}

Expr ExpressionChecker::check_node(const syntax::Operation& operation, Span /*span*/) {
  std::vector<Expr> operands;
  operands.reserve(operation.operands.size());
  for (const syntax::Expr& operand : operation.operands) operands.push_back(check(operand));
  return check_operator(operation.symbol, std::move(operands), known_.diagnostics);
}

Expr ExpressionChecker::check_node(const syntax::Call& call, Span /*span*/) {
  const std::optional<Symbol> symbol = known_.scopes.resolve(call.callee, true);
  std::vector<Expr> arguments;
  arguments.reserve(call.arguments.size());
  for (const syntax::Expr& argument : call.arguments) arguments.push_back(check(argument));
  if (!symbol) return {};
  if (symbol->kind == Symbol::Kind::builtin) return check_builtin(call, prelude()[symbol->index], std::move(arguments));
  if (symbol->kind != Symbol::Kind::function) {
    known_.diagnostics.error(call.callee.span,
                             fmt::format("'{}' is {}, not a function", call.callee.text, describe(symbol->kind)));
    return {};
  }

  const Routine& function = known_.program.functions[symbol->index];
  const Summary& callee = known_.summaries[symbol->index];
  summary_.effects.add_call(call.callee, callee.effects);
  summary_.size += callee.size;
  summary_.faulty = summary_.faulty || callee.faulty;
  summary_.varies = summary_.varies || callee.varies;
  summary_.depth = std::max(summary_.depth, depth_ + callee.depth + 1);
  if (!match_arguments(call, std::span(function.slots).first(function.parameter_count), arguments)) return {};
  const i32 first_site = std::exchange(summary_.sites, kernels::add(summary_.sites, callee.sites));
  return {function.result, Invoke{symbol->index, std::move(arguments), first_site}};
}

Expr ExpressionChecker::check_builtin(const syntax::Call& call, const Builtin& builtin, std::vector<Expr> arguments) {
  const auto is_float = [](const Expr& argument) { return argument.type == Type::real; };
  if (builtin.on_floats && std::any_of(arguments.begin(), arguments.end(), is_float)) {
    return check_builtin(
        call, {builtin.name, std::vector(builtin.parameters.size(), Type::real), Type::real, *builtin.on_floats},
        std::move(arguments));
  }
  if (!builtin.advice_for_float.empty() && arguments.size() == 1 && is_float(arguments[0])) {
    known_.diagnostics
        .error(call.arguments[0].span,
               fmt::format("argument 1 of '{}' must be an int, but this is a float", builtin.name))
        .help(std::string(builtin.advice_for_float));
    return {};
  }
  if (!match_arguments(call, builtin.parameters, arguments)) return {};
  if (const auto* op = std::get_if<cell::Op>(&builtin.action))
    return {builtin.result, Apply{*op, std::move(arguments)}};
  const auto causing = [&](Effect effect, Expr expr) {
    summary_.effects.add(effect, call.callee.span, fmt::format("call '{}'", builtin.name));
    return expr;
  };
  if (const auto* coordinate = std::get_if<cell::Coordinate>(&builtin.action))
    return causing(Effect::reads_coordinate, {builtin.result, *coordinate});
  if (const auto* special = std::get_if<Builtin::Special>(&builtin.action)) {
    return *special == Builtin::Special::gauss
               ? causing(Effect::noise, gaussian(known_.program.shape.precision))
               : causing(Effect::swaps, {Type::none, SwapRequest{std::move(arguments)}});
  }
  Random random{std::get<Random::Kind>(builtin.action), std::move(arguments), summary_.sites};
  if (random.kind == Random::Kind::chance) summary_.sites = kernels::add(summary_.sites, 1);
  const bool is_for_any_cell = random.kind == Random::Kind::noise || random.kind == Random::Kind::chance;
  return causing(is_for_any_cell ? Effect::noise : Effect::tainted,
                 in_precision({builtin.result, std::move(random)}, known_.program.shape.precision));
}

bool ExpressionChecker::match_arguments(const syntax::Call& call, std::span<const Type> parameters,
                                        std::vector<Expr>& arguments) {
  if (arguments.size() != parameters.size()) {
    known_.diagnostics.error(call.callee.span, fmt::format("'{}' takes {}, but is given {}", call.callee.text,
                                                           count_of(parameters.size(), "argument"), arguments.size()));
    return false;
  }
  bool matched = true;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    arguments[i] = convert(std::move(arguments[i]), call.arguments[i].span, parameters[i],
                           fmt::format("argument {} of '{}'", i + 1, call.callee.text));
    matched = matched && arguments[i].type != Type::unknown;
  }
  return matched;
}

std::optional<Value> evaluate_constant(Knowledge& known, const syntax::Expr& expr, Type wanted, std::string_view role,
                                       std::shared_ptr<const Expr>* formula) {
  const int errors_before = known.diagnostics.error_count();
  ExpressionChecker checker(known, Context::constant);
  Expr checked = checker.check_as(expr, wanted, role);
  if (checked.type == Type::unknown || known.diagnostics.error_count() > errors_before) return std::nullopt;
  if (checker.summary().faulty || !checker.check_limits(expr.span)) return std::nullopt;
  const Value value = evaluate_pure(known.program, checked);
  if (formula != nullptr && checker.summary().varies) *formula = std::make_shared<const Expr>(std::move(checked));
  return value;
}

bool check_coordinate_count(Knowledge& known, const syntax::Coordinates& coordinates) {
  const std::size_t count = coordinates.ordinates.size();
  if (!known.dimension_count) return count <= 2;
  if (count == *known.dimension_count) return true;
  known.diagnostics.error(coordinates.span,
                          fmt::format("this has {}, but the automaton has {}", count_of(count, "coordinate"),
                                      count_of(*known.dimension_count, "dimension")));
  return false;
}

}  // namespace biota::dsl::hipster
