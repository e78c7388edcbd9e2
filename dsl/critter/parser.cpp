#include "dsl/critter/parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "dsl/common/token_stream.hpp"
#include "kernels/critters/laws.hpp"

namespace biota::dsl::critter {
namespace {

using kernels::critters::max_depth;
using kernels::critters::max_nodes;

const Lexicon& lexicon() {
  static const Lexicon symbols{
      .symbols = {"-->", ":=", "<=", ">=", "!=", "<", ">", "=", "+", "-", "*", "/", "(", ")", "[", "]", "{", "}", ";"},
      .plain_numbers = true,
      .any_case = true};
  return symbols;
}

std::vector<std::string> words_between(Kind first, Kind last, Dialect dialect) {
  std::vector<std::string> words;
  for (i32 entry = 0; entry < dialect.first_free_entry(); ++entry) words.emplace_back(sugar_for(entry, dialect));
  for (int kind = static_cast<int>(first); kind <= static_cast<int>(last); ++kind)
    words.emplace_back(spelling(static_cast<Kind>(kind)));
  words.emplace_back("mem");
  return words;
}

class Parser {
 public:
  Parser(Diagnostics& diagnostics, Dialect dialect, std::uint32_t start)
      : tokens_(lexicon(), diagnostics, start), dialect_(dialect) {}

  Node parse_program() {
    Node program;
    if (tokens_.at_end() && !dialect_.allows_no_rules)
      tokens_.diagnostics().error(tokens_.peek().span, "a critter needs at least one rule");
    try {
      while (!tokens_.at_end()) {
        try {
          program.children.push_back(parse_rule());
        } catch (const SyntaxError&) {
          while (!tokens_.at_end() && tokens_.take().text != ";") {
          }
        }
      }
    } catch (const ParseAbandoned&) {
      return {};
    }
    return program;
  }

 private:
  /// Every node is made here, which bounds the tree's size while it is still being read.
  template <class... Children>
  Node make(Kind kind, Children... children) {
    if (++nodes_ > max_nodes) {
      tokens_.abandon(tokens_.previous().span,
                      fmt::format("these rules are too large: the limit is {} nodes", max_nodes));
    }
    Node node{kind, 0, {}};
    (node.children.push_back(std::move(children)), ...);
    if (depth_of(node) >= max_depth) {
      tokens_.abandon(
          tokens_.previous().span,
          fmt::format("this rule is too deep: the limit is {} levels, and each operator is one", max_depth));
    }
    return node;
  }

  Node number(i32 value) {
    Node node = make(Kind::number);
    node.value = value;
    return node;
  }

  std::optional<Kind> accept_between(Kind first, Kind last) {
    for (int kind = static_cast<int>(first); kind <= static_cast<int>(last); ++kind) {
      if (tokens_.accept(spelling(static_cast<Kind>(kind)))) return static_cast<Kind>(kind);
    }
    return std::nullopt;
  }

  std::optional<i32> accept_sugar() {
    for (i32 entry = 0; entry < dialect_.first_free_entry(); ++entry) {
      if (tokens_.accept(sugar_for(entry, dialect_))) return entry;
    }
    return std::nullopt;
  }

  /// Before an action, an update or a value, which is `expected`.
  void check_for_tag(std::string_view expected) {
    if (!dialect_.has_tag && tokens_.at("tag"))
      tokens_.fail(expected, fmt::format("the {} dialect has no tags; they belong to --dialect fall-2014",
                                         dialect_name(dialect_)));
  }

  void check_for_mate() {
    if (dialect_.has_mate || !tokens_.at("mate") || std::exchange(has_warned_of_mate_, true)) return;
    tokens_.diagnostics()
        .warning(tokens_.peek().span, fmt::format("'mate' is not an action of the {} dialect", dialect_name(dialect_)))
        .help("files of 2021 to 2024 have it, so it works as in 2014. No mutation makes it");
  }

  Node parse_chain(Kind first, Kind last, Node (Parser::*operand)()) {
    Node left = (this->*operand)();
    while (const std::optional<Kind> kind = accept_between(first, last))
      left = make(*kind, std::move(left), (this->*operand)());
    return left;
  }

  Node parse_rule() {
    Node condition = parse_condition();
    if (!tokens_.accept("-->")) {
      tokens_.fail("'-->' after the condition", is_between(condition.kind, Kind::less, Kind::unequal) && at_relation()
                                                    ? "comparisons do not chain; join them with 'and'"
                                                    : suggestion(tokens_.peek().text, {"and", "or", "mod"}));
    }
    Node command = parse_command();
    tokens_.expect_terminator(";", "at the end of the rule");
    return make(Kind::rule, std::move(condition), std::move(command));
  }

  bool at_relation() const { return tokens_.peek().text.find_first_of("<>=") != std::string_view::npos; }

  Node parse_command() {
    Node command = make(Kind::command);
    while (true) {
      check_for_tag("an update or an action");
      check_for_mate();
      // Only what follows tells the action tag[n] from the entry of memory, TAG.
      const bool is_update = tokens_.at("tag") && tokens_.peek(1).text == ":=";
      if (const std::optional<Kind> action = is_update ? std::nullopt : accept_between(Kind::wait, Kind::serve)) {
        command.children.push_back(*action >= Kind::tag ? make(*action, parse_argument()) : make(*action));
        if (!tokens_.at(";") && !tokens_.at_line_start() && !tokens_.at_end())
          tokens_.fail("';'", "a rule has at most one action, and it comes last");
        return command;
      }
      const std::optional<i32> entry = accept_sugar();
      if (!entry && !tokens_.accept("mem")) break;
      Node index = entry ? number(*entry) : parse_argument();
      if (!tokens_.accept(":="))
        tokens_.fail("':=' in an update", tokens_.at("=") ? "'=' compares, and ':=' assigns" : "");
      command.children.push_back(make(Kind::update, std::move(index), parse_expression()));
    }
    if (command.children.empty() || tokens_.peek().kind == TokenKind::word) {
      tokens_.fail("an update or an action",
                   suggestion(tokens_.peek().text, words_between(Kind::wait, Kind::serve, dialect_)));
    }
    return command;
  }

  Node parse_condition() { return parse_chain(Kind::either, Kind::either, &Parser::parse_conjunction); }
  Node parse_conjunction() { return parse_chain(Kind::both, Kind::both, &Parser::parse_relation); }

  Node parse_relation() {
    if (tokens_.accept("{")) {
      const TokenStream::Nesting nesting(tokens_);
      Node inner = parse_condition();
      tokens_.expect("}", "after the condition");
      return inner;
    }
    Node left = parse_expression();
    const std::optional<Kind> relation = accept_between(Kind::less, Kind::unequal);
    if (!relation)
      tokens_.fail("a comparison: <, <=, =, >=, > or !=",
                   tokens_.at("-->") ? "for a rule that always fires, write '1 = 1'" : "");
    if (tokens_.at("=")) tokens_.fail("a value", "equality is a single '='");
    return make(*relation, std::move(left), parse_expression());
  }

  Node parse_expression() { return parse_chain(Kind::add, Kind::subtract, &Parser::parse_term); }
  Node parse_term() { return parse_chain(Kind::multiply, Kind::modulo, &Parser::parse_factor); }

  Node parse_argument() {
    tokens_.expect("[", fmt::format("after '{}'", tokens_.previous().text));
    Node argument = parse_expression();
    tokens_.expect("]", "after the argument");
    return argument;
  }

  Node parse_factor() {
    const TokenStream::Nesting nesting(tokens_);
    check_for_tag("a value");
    if (tokens_.peek().kind == TokenKind::number) return parse_number_token();
    if (const std::optional<i32> entry = accept_sugar()) return make(Kind::memory, number(*entry));
    if (const std::optional<Kind> kind = accept_between(Kind::memory, Kind::random))
      return make(*kind, parse_argument());
    if (!dialect_.has_negation && tokens_.at("-"))
      tokens_.fail("a value", fmt::format("the {} dialect has no unary minus; write (0 - x)", dialect_name(dialect_)));
    if (!dialect_.has_smell && tokens_.at("smell"))
      tokens_.fail("a value", fmt::format("the {} dialect has no 'smell'", dialect_name(dialect_)));
    if (tokens_.accept("-")) return make(Kind::negate, parse_factor());
    if (tokens_.accept("smell")) return make(Kind::smell);
    if (!tokens_.accept("(")) {
      const bool short_arrow = tokens_.at(">") && tokens_.previous().text == "-";
      tokens_.fail("a value",
                   short_arrow ? "the arrow is '-->'"
                               : suggestion(tokens_.peek().text, words_between(Kind::nearby, Kind::smell, dialect_)));
    }
    Node inner = parse_expression();
    if (!tokens_.accept(")")) tokens_.fail("')'", at_relation() ? "conditions are grouped with braces: { ... }" : "");
    return inner;
  }

  Node parse_number_token() {
    const Token token = tokens_.take();
    const std::optional<i32> value = parse_number<i32>(token.text);
    if (!value)
      tokens_.diagnostics().error(token.span,
                                  fmt::format("{} is too large: a number is at most 2147483647", token.text));
    return number(value.value_or(0));
  }

  TokenStream tokens_;
  Dialect dialect_;
  int nodes_ = 1;
  bool has_warned_of_mate_ = false;
};

}  // namespace

Node parse_rules(Diagnostics& diagnostics, Dialect dialect, std::uint32_t start) {
  return Parser(diagnostics, dialect, start).parse_program();
}

Node parse_rules(const Source& source, Dialect dialect) {
  Diagnostics diagnostics(source);
  Node program = parse_rules(diagnostics, dialect);
  diagnostics.finish({});
  return program;
}

}  // namespace biota::dsl::critter
