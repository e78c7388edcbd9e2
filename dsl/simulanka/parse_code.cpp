#include "dsl/simulanka/parse_code.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace biota::dsl::simulanka {
namespace {

struct Operator {
  std::string_view text;
  Op op;
  int level;
};

constexpr Operator operators[] = {{"||", Op::either, 0},  {"&&", Op::both, 1},     {"==", Op::equal, 2},
                                  {"!=", Op::unequal, 2}, {"<", Op::less, 2},      {"<=", Op::at_most, 2},
                                  {">", Op::greater, 2},  {">=", Op::at_least, 2}, {"+", Op::add, 3},
                                  {"-", Op::subtract, 3}, {"*", Op::multiply, 4},  {"/", Op::divide, 4},
                                  {"%", Op::remainder, 4}};

bool is_reserved(const Token& token) {
  constexpr std::string_view reserved[] = {"if",     "else",  "while", "for",   "in",
                                           "return", "print", "true",  "false", "environment"};
  return std::ranges::any_of(reserved, [&](std::string_view word) { return is_keyword(token, word); });
}

class CodeParser {
 public:
  explicit CodeParser(TokenStream& tokens) : tokens_(tokens) {}

  Parsed expression(int level = 0) {
    const TokenStream::Nesting nesting(tokens_);
    Parsed left = unary();
    while (true) {
      const Operator* found = std::ranges::find(operators, tokens_.peek().text, &Operator::text);
      if (found == std::end(operators) || found->level < level) return left;
      tokens_.take();
      const Span first = left.span;
      left = make(found->op, first, std::move(left), expression(found->level + 1));
    }
  }

  Parsed braces() {
    const TokenStream::Nesting nesting(tokens_);
    const Span open = tokens_.expect("{", "to start a block").span;
    Parsed block = make(Op::sequence, open);
    while (!tokens_.accept("}")) {
      if (tokens_.at_end() || at_block_keyword()) tokens_.abandon(open, "this '{' is never closed");
      if (tokens_.diagnostics().saturated()) throw ParseAbandoned{};
      if (tokens_.accept(";")) continue;
      const std::size_t start = tokens_.position();
      try {
        adopt(block, statement());
      } catch (const SyntaxError&) {
        skip_statement(start);
      }
    }
    return block;
  }

 private:
  template <class... Children>
  Parsed make(Op op, Span first, Children... children) {
    Parsed node{.op = op, .span = tokens_.since(first)};
    (adopt(node, std::move(children)), ...);
    return node;
  }

  void adopt(Parsed& parent, Parsed child) {
    parent.depth = std::max(parent.depth, child.depth + 1);
    if (parent.depth > max_tree_depth) tokens_.abandon(child.span, "this is nested too deeply", "split it into steps");
    parent.children.push_back(std::move(child));
  }

  bool accept(std::string_view keyword) {
    const bool found = is_keyword(tokens_.peek(), keyword);
    if (found) tokens_.take();
    return found;
  }

  bool at_block_keyword() const {
    constexpr std::string_view keywords[] = {"species", "spawn", "fitness", "mutate", "evolve", "visualize"};
    return tokens_.peek(1).text == "{" &&
           std::ranges::any_of(keywords, [&](std::string_view word) { return is_keyword(tokens_.peek(), word); });
  }

  void skip_statement(std::size_t start) {
    for (int depth = 0; !tokens_.at_end(); tokens_.take()) {
      const bool moved = tokens_.position() > start;
      if (depth == 0 && (tokens_.at("}") || tokens_.at(";") || (moved && tokens_.at_line_start()))) return;
      depth += tokens_.at("{") ? 1 : tokens_.at("}") ? -1 : 0;
    }
  }

  Parsed statement() {
    const Span first = tokens_.peek().span;
    if (accept("if")) return branch(first);
    if (accept("while")) {
      Parsed loop = make(Op::repeat, first, condition("while"));
      loop.span = tokens_.since(first);
      adopt(loop, braces());
      return loop;
    }
    if (accept("for")) return each(first);
    if (accept("return"))
      return make(Op::leave, first, tokens_.at(";") || tokens_.at("}") ? Parsed{.span = first} : expression());
    if (tokens_.peek(1).kind == TokenKind::word && accept("spawn")) return spawn(first);
    Parsed target = expression();
    if (!tokens_.accept("=")) return target;
    if (target.op != Op::name && target.op != Op::field && target.op != Op::index) {
      tokens_.diagnostics().error(target.span, "only a variable, a property or an item of a list can be assigned");
      throw SyntaxError{};
    }
    return make(Op::assign, first, std::move(target), expression());
  }

  Parsed condition(std::string_view keyword) {
    tokens_.expect("(", fmt::format("after '{}'", keyword));
    Parsed test = expression();
    if (tokens_.at("=")) tokens_.fail("')'", "write '==' to compare");
    tokens_.expect(")", "to end the condition");
    return test;
  }

  Parsed branch(Span first) {
    const TokenStream::Nesting nesting(tokens_);
    Parsed node = make(Op::branch, first, condition("if"));
    adopt(node, braces());
    if (!accept("else")) {
      adopt(node, make(Op::sequence, first));
    } else {
      adopt(node, accept("if") ? make(Op::sequence, first, branch(tokens_.previous().span)) : braces());
    }
    return node;
  }

  Parsed each(Span first) {
    Parsed loop = make(Op::each, first, named(Op::name, parse_name(tokens_, "the loop's variable")));
    if (!accept("in")) tokens_.fail("'in'");
    adopt(loop, expression());
    adopt(loop, braces());
    return loop;
  }

  Parsed spawn(Span first) {
    Parsed node = named(Op::spawn, tokens_.take());
    if (!accept("at")) tokens_.expect("@", "before the position");
    tokens_.expect("(", "before the position");
    adopt(node, expression());
    tokens_.expect(",", "between x and y");
    adopt(node, expression());
    tokens_.expect(")", "after the position");
    node.span = tokens_.since(first);
    return node;
  }

  static Parsed named(Op op, const Token& token) {
    return {.op = op, .span = token.span, .name = std::string(token.text)};
  }

  Parsed unary() {
    const Span first = tokens_.peek().span;
    if (!tokens_.at("-") && !tokens_.at("!")) return postfix(primary());
    const TokenStream::Nesting nesting(tokens_);
    const std::string_view sign = tokens_.take().text;
    if (sign == "-" && tokens_.peek().kind == TokenKind::number) return number(first, -1);
    return make(sign == "-" ? Op::negate : Op::invert, first, unary());
  }

  Parsed postfix(Parsed subject) {
    while (true) {
      const Span first = subject.span;
      if (tokens_.accept(".")) {
        if (tokens_.peek().kind != TokenKind::word) tokens_.fail("the name of a property");
        const std::string_view name = tokens_.take().text;
        subject = make(Op::field, first, std::move(subject));
        subject.name = name;
      } else if (tokens_.accept("[")) {
        Parsed index = expression();
        tokens_.expect("]", "to end the index");
        subject = make(Op::index, first, std::move(subject), std::move(index));
      } else {
        return subject;
      }
    }
  }

  Parsed number(Span first, i64 sign) {
    const std::string_view digits = tokens_.take().text;
    const i64 value = sign * parse_number<i64>(digits).value_or(i64{1} << 40);
    Parsed node = make(Op::constant, first);
    if (!std::ranges::all_of(digits, is_digit)) {
      tokens_.diagnostics().error(node.span, fmt::format("'{}' is not a whole number", digits));
    } else if (value != static_cast<i32>(value)) {
      tokens_.diagnostics().error(node.span, "this number does not fit in 32 bits");
    }
    node.value.bits = static_cast<i32>(value);
    return node;
  }

  Parsed items(Parsed parent, std::string_view close) {
    while (!tokens_.accept(close)) {
      adopt(parent, expression());
      if (!tokens_.at(close) && !tokens_.accept(",")) tokens_.fail(fmt::format("',' or '{}'", close));
    }
    parent.span = tokens_.since(parent.span);
    return parent;
  }

  Parsed primary() {
    const Token& token = tokens_.peek();
    if (token.kind == TokenKind::number) return number(token.span, 1);
    if (token.kind == TokenKind::string) {
      const std::string_view text = tokens_.take().text.substr(1, token.text.size() - 2);
      return {.span = token.span, .name = std::string(text), .value = {0, Kind::string}};
    }
    if (accept("true")) return {.span = token.span, .value = {2, Kind::boolean}};
    if (accept("false")) return {.span = token.span, .value = {1, Kind::boolean}};
    if (accept("environment")) return {.span = token.span, .value = {1, Kind::environment}};
    if (tokens_.accept("[")) return items(make(Op::list, token.span), "]");
    if (tokens_.accept("(")) {
      Parsed inner = expression();
      tokens_.expect(")", "to close the bracket");
      return inner;
    }
    const bool ignores_case = is_keyword(token, "print") || is_keyword(token, "random");
    if (tokens_.peek(1).text != "(") return named(Op::name, parse_name(tokens_, "an expression"));
    Parsed call = named(Op::call, ignores_case ? tokens_.take() : parse_name(tokens_, "an expression"));
    if (ignores_case) call.name = lower_case(call.name);
    tokens_.take();
    return items(std::move(call), ")");
  }

  TokenStream& tokens_;
};

}  // namespace

bool is_keyword(const Token& token, std::string_view keyword) {
  return token.kind == TokenKind::word && token.text.size() == keyword.size() && lower_case(token.text) == keyword;
}

const Token& parse_name(TokenStream& tokens, std::string_view what) {
  if (tokens.peek().kind != TokenKind::word || is_reserved(tokens.peek())) tokens.fail(what);
  return tokens.take();
}

std::string_view symbol_of(Op op) {
  return op == Op::negate ? "-" : std::ranges::find(operators, op, &Operator::op)->text;
}

Parsed parse_expression(TokenStream& tokens) { return CodeParser(tokens).expression(); }
Parsed parse_braces(TokenStream& tokens) { return CodeParser(tokens).braces(); }

}  // namespace biota::dsl::simulanka
