#include "dsl/hipster/parse_expression.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "dsl/hipster/limits.hpp"
#include "dsl/hipster/tokens.hpp"

namespace biota::dsl::hipster {
namespace {

using syntax::Expr;

enum Level { logical, relational, additive, multiplicative, unary };

std::optional<Level> binary_level(std::string_view symbol) {
  // The language has no & or |. They are parsed so that the checker, which knows the types, can say what to write.
  if (symbol == "&&" || symbol == "||" || symbol == "&" || symbol == "|") return logical;
  if (symbol == "==" || symbol == "!=" || symbol == "<" || symbol == ">" || symbol == "<=" || symbol == ">=") {
    return relational;
  }
  if (symbol == "+" || symbol == "-") return additive;
  if (symbol == "*" || symbol == "/" || symbol == "%") return multiplicative;
  return std::nullopt;
}

int height_over(const std::vector<Expr>& operands) {
  int height = 0;
  for (const Expr& operand : operands) height = std::max(height, operand.height);
  return height + 1;
}

/// Which colons after a name end the expression. Any other reads a neighbour's field.
enum class EndingColon { none, spaced, any };

class ExpressionParser {
 public:
  ExpressionParser(TokenStream& tokens, EndingColon ending) : tokens_(tokens), ending_(ending) {}

  Expr parse() {
    std::vector<Expr> operands;
    operands.push_back(parse(logical));
    if (!tokens_.at("?")) return std::move(operands[0]);
    const TokenStream::Nesting nesting(tokens_);
    const Token symbol = tokens_.take();
    operands.push_back(ExpressionParser(tokens_, EndingColon::spaced).parse());
    if (!tokens_.accept(":"))
      tokens_.fail("':' and a second choice after '?'", "put a space before that colon, as in 'c ? a : b'");
    operands.push_back(parse());
    return operation(symbol, std::move(operands));
  }

 private:
  Expr parse(Level level) {
    if (level == unary) return parse_unary();
    const auto tighter = static_cast<Level>(level + 1);
    Expr left = parse(tighter);
    std::string_view previous;
    while (binary_level(tokens_.peek().text) == level) {
      const Token symbol = tokens_.take();
      if (!previous.empty()) judge_chain(level, previous, symbol);
      previous = symbol.text;
      std::vector<Expr> operands;
      operands.push_back(std::move(left));
      operands.push_back(parse(tighter));
      left = operation(symbol, std::move(operands));
    }
    return left;
  }

  void judge_chain(Level level, std::string_view previous, const Token& symbol) {
    if (level == relational) {
      tokens_.diagnostics().error(symbol.span, "comparisons cannot be chained").help("join them with '&&'");
    } else if (level == logical && previous != symbol.text && previous.size() + symbol.text.size() == 4) {
      tokens_.diagnostics()
          .warning(symbol.span, "'&&' and '||' have equal precedence in Hipster, and group from the left")
          .help("add brackets to show what is meant");
    }
  }

  Expr operation(const Token& symbol, std::vector<Expr> operands) {
    const int height = height_over(operands);
    if (height > limits::expression_height) {
      tokens_.abandon(symbol.span,
                      fmt::format("this expression is too deep: the limit is {} operators", limits::expression_height),
                      "compute it in parts");
    }
    const Span span = tokens_.since(operands.size() == 1 ? symbol.span : operands[0].span);
    return {span, syntax::Operation{symbol, std::move(operands)}, height};
  }

  Expr parse_unary() {
    const TokenStream::Nesting nesting(tokens_);
    if (!tokens_.at("!") && !tokens_.at("-") && !tokens_.at("+")) return parse_primary();
    const Token symbol = tokens_.take();
    std::vector<Expr> operand;
    operand.push_back(parse_unary());
    return operation(symbol, std::move(operand));
  }

  Expr parse_primary() {
    const Token first = tokens_.peek();
    if (first.kind == TokenKind::number) return parse_literal();
    if (tokens_.accept("true") || tokens_.accept("false")) {
      return {first.span, syntax::Literal{Type::boolean, Value::of(first.text == "true")}};
    }
    if (tokens_.accept("(")) {
      Expr inner = parse_expression(tokens_);
      tokens_.expect(")", "to close the bracket");
      inner.span = tokens_.since(first.span);
      return inner;
    }
    if (!is_name(first)) tokens_.fail("an expression");
    if (tokens_.peek(1).text == "(") return parse_call(tokens_);
    const bool spaced = tokens_.peek(1).span.begin != first.span.end;
    const bool stands_alone = ending_ == EndingColon::any || (ending_ == EndingColon::spaced && spaced);
    const auto reference = stands_alone ? syntax::Reference{std::nullopt, tokens_.take()} : parse_reference(tokens_);
    return {tokens_.since(first.span), reference};
  }

  Expr parse_literal() {
    const bool negated = tokens_.previous().text == "-";
    const Token token = tokens_.take();
    const auto literal = read_number(token.text);
    const bool decimal = std::all_of(token.text.begin(), token.text.end(), is_digit);
    if (!literal) {
      tokens_.diagnostics()
          .error(token.span,
                 fmt::format("'{}' is {}", token.text, decimal ? "too large for an int" : "not a valid number"))
          .help("an int has 32 bits and looks like 42, 0x2A, 0o52 or 0b101010; a float looks like 1.5 or 21e-5");
    } else if (decimal && literal->value.as_int() < 0 && !(negated && token.text == "2147483648")) {
      tokens_.diagnostics().warning(
          token.span, fmt::format("{} is past the largest int and wraps to {}", token.text, literal->value.as_int()));
    }
    return {token.span, literal.value_or(syntax::Literal{})};
  }

  TokenStream& tokens_;
  EndingColon ending_;
};

}  // namespace

Expr parse_expression(TokenStream& tokens) { return ExpressionParser(tokens, EndingColon::none).parse(); }

Expr parse_case_label(TokenStream& tokens) { return ExpressionParser(tokens, EndingColon::any).parse(); }

syntax::Reference parse_reference(TokenStream& tokens) {
  const syntax::Name first = expect_name(tokens, "a name");
  if (!tokens.accept(":")) return {std::nullopt, first};
  return {first, expect_name(tokens, "a state field after ':'")};
}

Expr parse_call(TokenStream& tokens) {
  syntax::Call call{tokens.take(), {}};
  tokens.expect("(", "before the arguments");
  if (!tokens.at(")")) {
    do {
      call.arguments.push_back(parse_expression(tokens));
    } while (tokens.accept(","));
  }
  tokens.expect(")", "after the arguments");
  const Span span = tokens.since(call.callee.span);
  const int height = height_over(call.arguments);
  return {span, std::move(call), height};
}

syntax::Coordinates parse_coordinates(TokenStream& tokens) {
  syntax::Coordinates coordinates{tokens.expect("[", "before the coordinates").span, {}};
  do {
    coordinates.ordinates.push_back(parse_expression(tokens));
  } while (tokens.accept(","));
  tokens.expect("]", "after the coordinates");
  coordinates.span = tokens.since(coordinates.span);
  return coordinates;
}

}  // namespace biota::dsl::hipster
