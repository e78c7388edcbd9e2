#include "host/model/expression.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "dsl/common/token_stream.hpp"

namespace biota::host::model {
namespace {

enum class ValueKind { number, truth };
enum Level { either_level, both_level, comparison_level, sum_level, product_level, unary_level };

struct Operator {
  std::string_view symbol;
  Level level;
  f64 (*operation)(f64, f64);
};

constexpr f64 truth(bool holds) { return holds ? 1 : 0; }

constexpr Operator binary_operators[] = {
    {"||", either_level, [](f64 a, f64 b) { return std::max(a, b); }},
    {"&&", both_level, [](f64 a, f64 b) { return std::min(a, b); }},
    {"==", comparison_level, [](f64 a, f64 b) { return truth(a == b); }},
    {"!=", comparison_level, [](f64 a, f64 b) { return truth(a != b); }},
    {"<=", comparison_level, [](f64 a, f64 b) { return truth(a <= b); }},
    {">=", comparison_level, [](f64 a, f64 b) { return truth(a >= b); }},
    {"<", comparison_level, [](f64 a, f64 b) { return truth(a < b); }},
    {">", comparison_level, [](f64 a, f64 b) { return truth(a > b); }},
    {"+", sum_level, [](f64 a, f64 b) { return a + b; }},
    {"-", sum_level, [](f64 a, f64 b) { return a - b; }},
    {"*", product_level, [](f64 a, f64 b) { return a * b; }},
    {"/", product_level, [](f64 a, f64 b) { return a / b; }},
    {"%", product_level, [](f64 a, f64 b) { return std::fmod(a, b); }},
};

const dsl::Lexicon& expression_lexicon() {
  static const dsl::Lexicon symbols{
      {"||", "&&", "==", "!=", "<=", ">=", "<", ">", "+", "-", "*", "/", "%", "!", "=", "(", ")", ","}};
  return symbols;
}

[[noreturn]] void refuse(const Diagnostics& diagnostics) {
  // Whoever shows a UsageError says that it is an error.
  constexpr std::string_view severity = " error:";
  std::string text = diagnostics.report().text;
  throw UsageError("{}", trim(text.erase(text.find(severity), severity.size())));
}

}  // namespace

class Expression::Parser {
 public:
  Parser(Diagnostics& diagnostics, std::vector<Instruction>& program)
      : tokens_(expression_lexicon(), diagnostics), program_(program) {}

  void run(Expression::Use use) {
    const Span first = tokens_.peek().span;
    const ValueKind kind = parse(either_level);
    if (!tokens_.at_end()) tokens_.fail("an operator", tokens_.at("=") ? "to compare, write '=='" : "");
    if (use == Use::condition) require(kind, ValueKind::truth, tokens_.since(first));
  }

 private:
  void require(ValueKind given, ValueKind wanted, Span span) {
    if (given == wanted) return;
    if (wanted == ValueKind::truth)
      tokens_.abandon(span, "this is a number, where a condition is needed", "compare it, as in 'x == 0'");
    tokens_.abandon(span, "this is a condition, where a number is needed", "join two comparisons with '&&'");
  }

  void parse_as(ValueKind wanted, Level level) {
    const Span first = tokens_.peek().span;
    const ValueKind kind = parse(level);
    require(kind, wanted, tokens_.since(first));
  }

  ValueKind parse(Level level) {
    if (level == unary_level) return parse_unary();
    const auto tighter = static_cast<Level>(level + 1);
    const ValueKind operands = level < comparison_level ? ValueKind::truth : ValueKind::number;
    const Span first = tokens_.peek().span;
    for (ValueKind kind = parse(tighter);; kind = level <= comparison_level ? ValueKind::truth : ValueKind::number) {
      const Operator* found = std::ranges::find(binary_operators, tokens_.peek().text, &Operator::symbol);
      if (found == std::end(binary_operators) || found->level != level) return kind;
      require(kind, operands, tokens_.since(first));
      tokens_.take();
      parse_as(operands, tighter);
      program_.push_back({found->operation, 2});
    }
  }

  ValueKind parse_unary() {
    const dsl::TokenStream::Nesting nesting(tokens_);
    if (tokens_.accept("!")) {
      parse_as(ValueKind::truth, unary_level);
      program_.push_back({[](f64 a, f64 /*b*/) { return 1 - a; }, 1});
      return ValueKind::truth;
    }
    if (tokens_.accept("(")) {
      const ValueKind kind = parse(either_level);
      tokens_.expect(")", "to close the bracket");
      return kind;
    }
    if (tokens_.at("-") || tokens_.at("+")) {
      const bool negates = tokens_.take().text == "-";
      parse_as(ValueKind::number, unary_level);
      if (negates) program_.push_back({[](f64 a, f64 /*b*/) { return -a; }, 1});
    } else if (tokens_.peek().kind == dsl::TokenKind::word) {
      tokens_.peek(1).text == "(" ? parse_call() : program_.push_back({.name = tokens_.take().span});
    } else {
      const std::optional<f64> number = parse_number<f64>(tokens_.peek().text);
      if (!number) tokens_.fail("a number or the name of a statistic");
      tokens_.take();
      program_.push_back({.number = *number});
    }
    return ValueKind::number;
  }

  /// `min` and `max` take two numbers or more, and give NaN if any is.
  void parse_call() {
    const std::string_view name = tokens_.peek().text;
    if (name != "abs" && name != "min" && name != "max") tokens_.fail("one of the functions abs, min and max");
    tokens_.take();
    tokens_.take();
    parse_as(ValueKind::number, either_level);
    if (name == "abs") {
      program_.push_back({[](f64 a, f64 /*b*/) { return std::fabs(a); }, 1});
    } else {
      constexpr auto least = +[](f64 a, f64 b) { return std::isnan(b) ? b : std::min(a, b); };
      constexpr auto greatest = +[](f64 a, f64 b) { return std::isnan(b) ? b : std::max(a, b); };
      tokens_.expect(",", "and a second number");
      do {
        parse_as(ValueKind::number, either_level);
        program_.push_back({name == "min" ? least : greatest, 2});
      } while (tokens_.accept(","));
    }
    tokens_.expect(")", "after the arguments");
  }

  dsl::TokenStream tokens_;
  std::vector<Instruction>& program_;
};

Expression::Expression(const std::string& option, const std::string& text, Use use) : source_(option, text) {
  Diagnostics diagnostics(source_);
  try {
    Parser(diagnostics, program_).run(use);
  } catch (const dsl::SyntaxError&) {
    refuse(diagnostics);
  } catch (const dsl::ParseAbandoned&) {
    refuse(diagnostics);
  }
  if (diagnostics.error_count() > 0) refuse(diagnostics);
}

f64 Expression::value_of(Span name, u64 step, std::span<const Statistic> statistics) const {
  const std::string_view word = source_.text(name);
  if (word == "step") return static_cast<f64>(step);
  if (const auto found = std::ranges::find(statistics, word, &Statistic::name); found != statistics.end())
    return found->number();
  std::vector<std::string> known{"step"};
  for (const Statistic& statistic : statistics) known.push_back(statistic.name);
  Diagnostics diagnostics(source_);
  diagnostics.error(name, fmt::format("the model has no statistic '{}'", word)).help("it has " + list_words(known));
  refuse(diagnostics);
}

std::vector<std::string> Expression::names() const {
  std::vector<std::string> found;
  for (const Instruction& each : program_) {
    if (each.name.end > each.name.begin) found.emplace_back(source_.text(each.name));
  }
  return found;
}

f64 Expression::value(u64 step, std::span<const Statistic> statistics) const {
  std::vector<f64> stack;
  for (const Instruction& each : program_) {
    if (each.operands == 0) {
      stack.push_back(each.name.end > each.name.begin ? value_of(each.name, step, statistics) : each.number);
      continue;
    }
    const f64 last = stack.back();
    if (each.operands == 2) stack.pop_back();
    stack.back() = each.operation(stack.back(), last);
  }
  return stack.back();
}

}  // namespace biota::host::model
