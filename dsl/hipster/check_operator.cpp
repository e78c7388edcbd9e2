#include "dsl/hipster/check_operator.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace biota::dsl::hipster {
namespace {

using cell::Op;

struct BinaryOperator {
  std::string_view symbol;
  Op on_ints;
  Op on_floats;
};

constexpr BinaryOperator binary_operators[] = {
    {"+", Op::add, Op::float_add},
    {"-", Op::subtract, Op::float_subtract},
    {"*", Op::multiply, Op::float_multiply},
    {"/", Op::divide, Op::float_divide},
    {"%", Op::remainder, Op::float_remainder},
    {"<", Op::less, Op::float_less},
    {"<=", Op::less_equal, Op::float_less_equal},
    {">", Op::greater, Op::float_greater},
    {">=", Op::greater_equal, Op::float_greater_equal},
    {"==", Op::equal, Op::float_equal},
    {"!=", Op::equal, Op::float_equal},
};

Expr check_unary(const Token& symbol, Expr operand, Diagnostics& diagnostics) {
  const Type type = operand.type;
  if (symbol.text == "!" && type == Type::boolean) return unary(Op::logical_not, type, std::move(operand));
  if (symbol.text == "+" && is_numeric(type)) return operand;
  if (symbol.text == "-" && is_numeric(type)) {
    return unary(type == Type::real ? Op::float_negate : Op::negate, type, std::move(operand));
  }
  diagnostics.error(symbol.span, fmt::format("'{}' needs {}, but is given {}", symbol.text,
                                             symbol.text == "!" ? "a boolean" : "a number", type_name(type)));
  return {};
}

Expr reject_bit_operator(const Token& symbol, bool on_booleans, Diagnostics& diagnostics) {
  diagnostics.error(symbol.span, fmt::format("there is no operator '{}'", symbol.text))
      .help(on_booleans ? fmt::format("write '{0}{0}'", symbol.text)
                        : fmt::format("for the bits of two ints, write {}(a, b)", symbol.text == "&" ? "band" : "bor"));
  return {};
}

Expr check_conditional(const Token& symbol, std::vector<Expr> operands, Diagnostics& diagnostics) {
  if (operands[0].type != Type::boolean) {
    diagnostics
        .error(symbol.span, fmt::format("'?' needs a boolean before it, but is given {}", type_name(operands[0].type)))
        .help(is_numeric(operands[0].type) ? "compare it, as in 'x != 0'" : "");
    return {};
  }
  const Type first = operands[1].type;
  const Type second = operands[2].type;
  if (first != second && !(is_numeric(first) && is_numeric(second))) {
    diagnostics.error(symbol.span, fmt::format("'?' needs two choices of one type, but is given {} and {}",
                                               type_name(first), type_name(second)));
    return {};
  }
  if (first == second) return {first, Conditional{std::move(operands)}};
  for (Expr& operand : operands) operand = widen(std::move(operand));
  return {Type::real, Conditional{std::move(operands)}};
}

}  // namespace

Expr unary(Op op, Type type, Expr operand) {
  std::vector<Expr> operands;
  operands.push_back(std::move(operand));
  return {type, Apply{op, std::move(operands)}};
}

Expr widen(Expr expr) {
  return expr.type == Type::integer ? unary(Op::to_float, Type::real, std::move(expr)) : std::move(expr);
}

Expr check_operator(const Token& symbol, std::vector<Expr> operands, Diagnostics& diagnostics) {
  if (std::any_of(operands.begin(), operands.end(), [](const Expr& e) { return e.type == Type::unknown; })) return {};
  if (operands.size() == 1) return check_unary(symbol, std::move(operands[0]), diagnostics);
  if (operands.size() == 3) return check_conditional(symbol, std::move(operands), diagnostics);

  const Type left = operands[0].type;
  const Type right = operands[1].type;
  const auto reject = [&](std::string_view wanted) {
    diagnostics.error(symbol.span, fmt::format("'{}' needs {}, but is given {} and {}", symbol.text, wanted,
                                               type_name(left), type_name(right)));
    return Expr{};
  };
  if (symbol.text == "&" || symbol.text == "|")
    return reject_bit_operator(symbol, left == Type::boolean && right == Type::boolean, diagnostics);
  if (symbol.text == "&&" || symbol.text == "||") {
    if (left != Type::boolean || right != Type::boolean) return reject("two booleans");
    return {Type::boolean, ShortCircuit{symbol.text == "||", std::move(operands)}};
  }
  const bool numbers = is_numeric(left) && is_numeric(right);
  if (numbers && left != right) {
    for (Expr& operand : operands) operand = widen(std::move(operand));
  }
  const BinaryOperator& meaning =
      *std::find_if(std::begin(binary_operators), std::end(binary_operators),
                    [&](const BinaryOperator& entry) { return entry.symbol == symbol.text; });
  const Type type = operands[0].type;
  Apply applied{type == Type::real ? meaning.on_floats : meaning.on_ints, std::move(operands)};
  if (cell::info(applied.op).result != cell::Type::boolean) {
    return numbers ? Expr{type, std::move(applied)} : reject("two numbers");
  }
  const bool equality = meaning.on_ints == Op::equal;
  if (!numbers && (left != right || (left == Type::neighbour && !equality))) {
    return reject(equality ? "two numbers, two booleans or two neighbours" : "two numbers or two booleans");
  }
  Expr comparison{Type::boolean, std::move(applied)};
  return symbol.text == "!=" ? unary(Op::logical_not, Type::boolean, std::move(comparison)) : std::move(comparison);
}

}  // namespace biota::dsl::hipster
