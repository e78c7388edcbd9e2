#include "dsl/hipster/parse_statement.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "dsl/hipster/parse_expression.hpp"
#include "dsl/hipster/tokens.hpp"

namespace biota::dsl::hipster {
namespace {

using syntax::Block;
using syntax::Statement;

class StatementParser {
 public:
  explicit StatementParser(TokenStream& tokens) : tokens_(tokens) {}

  Statement parse() {
    const TokenStream::Nesting nesting(tokens_);
    const Span first = tokens_.peek().span;
    if (tokens_.accept(";")) return {first, Block{}};
    if (tokens_.at("{")) return {first, parse_block(tokens_)};
    if (type_named(tokens_.peek().text)) return {first, parse_variable(tokens_)};
    if (tokens_.accept("if")) return {first, parse_if()};
    if (tokens_.accept("for")) return {first, parse_for()};
    if (tokens_.accept("iterate")) return {first, parse_iterate()};
    if (tokens_.accept("return")) return {first, parse_return()};
    if (tokens_.at("cell") && tokens_.peek(1).text == "[") return {first, parse_cell()};
    if (at_case_statement()) return {first, parse_case()};
    if (!is_name(tokens_.peek())) tokens_.fail("a statement");
    if (tokens_.peek(1).text != "(") return {first, parse_assignment()};
    const std::string_view callee = tokens_.peek().text;
    syntax::Expr call = parse_call(tokens_);
    if (callee == "while" && !tokens_.at(";")) tokens_.fail("';' after the call", foreign_word_advice(callee));
    tokens_.expect_terminator(";", "after the call");
    return {first, std::move(call)};
  }

 private:
  /// The single statement that `keyword` governs.
  Block parse_body(std::string_view keyword) {
    Statement statement = parse();
    if (auto* block = std::get_if<Block>(&statement.node)) {
      Block body = std::move(*block);
      return body;
    }
    if (std::holds_alternative<syntax::Variable>(statement.node)) {
      tokens_.diagnostics()
          .error(statement.span, fmt::format("a declaration cannot be the whole body of '{}'", keyword))
          .help("put it in braces, with the statements that use it");
    }
    Block body;
    body.push_back(std::move(statement));
    return body;
  }

  syntax::If parse_if() {
    syntax::If chain;
    do {
      syntax::Expr condition = parse_expression(tokens_);
      if (tokens_.at("=")) tokens_.fail("'then' after the condition", "to compare, write '=='");
      if (tokens_.at("{") || tokens_.at_line_start()) {
        if (!tokens_.accept("then"))
          tokens_.diagnostics().error(tokens_.peek().span, "expected 'then' after the condition");
      } else {
        tokens_.expect("then", "after the condition");
      }
      chain.branches.push_back({std::move(condition), parse_body("if")});
      if (!tokens_.accept("else")) return chain;
    } while (tokens_.accept("if"));
    chain.otherwise = parse_body("else");
    return chain;
  }

  syntax::For parse_for() {
    if (tokens_.at("(")) tokens_.fail("the loop's variable", "a loop reads: for i = 0 to 9 step 1 ...");
    syntax::For loop{expect_name(tokens_, "the loop's variable")};
    tokens_.expect("=", "after the loop's variable");
    loop.from = parse_expression(tokens_);
    tokens_.expect("to", "after the loop's start");
    loop.to = parse_expression(tokens_);
    if (tokens_.accept("step")) loop.step = parse_expression(tokens_);
    loop.body = parse_body("for");
    return loop;
  }

  syntax::Iterate parse_iterate() {
    syntax::Iterate loop{expect_name(tokens_, "the loop's variable")};
    tokens_.expect("over", "after the loop's variable");
    if (tokens_.accept("all")) {
      loop.over = syntax::Iterate::Over::all;
    } else if (tokens_.accept("others")) {
      loop.over = syntax::Iterate::Over::others;
    } else if (tokens_.accept("[")) {
      do {
        loop.list.push_back(expect_name(tokens_, "a neighbour's name"));
      } while (tokens_.accept(","));
      tokens_.expect("]", "after the neighbours");
    } else {
      tokens_.fail("'all', 'others' or a list of neighbours", suggestion(tokens_.peek().text, {"all", "others"}));
    }
    loop.body = parse_body("iterate");
    return loop;
  }

  syntax::Return parse_return() {
    syntax::Return statement;
    if (!tokens_.at(";")) {
      if (!tokens_.accept("(")) tokens_.fail("'(' after 'return'", "a result goes in brackets: return(value);");
      if (!tokens_.at(")")) statement.value = parse_expression(tokens_);
      tokens_.expect(")", "after the result");
    }
    tokens_.expect_terminator(";", "after 'return'");
    return statement;
  }

  syntax::AtCell parse_cell() {
    tokens_.take();
    syntax::AtCell statement{parse_coordinates(tokens_), {}};
    statement.body = parse_body("cell");
    return statement;
  }

  /// `case` may also be a variable, a neighbour or a function of the program's own.
  bool at_case_statement() const {
    if (!tokens_.at("case") || tokens_.peek(1).text == "=" || tokens_.peek(1).text == ":") return false;
    if (tokens_.peek(1).text != "(") return true;
    std::size_t ahead = 2;
    for (int depth = 1; depth > 0; ++ahead) {
      const Token& token = tokens_.peek(ahead);
      if (token.kind == TokenKind::end || token.text == ";") return false;
      depth += token.text == "(" ? 1 : token.text == ")" ? -1 : 0;
    }
    return tokens_.peek(ahead).text != ";";
  }

  syntax::Case parse_case() {
    tokens_.take();
    syntax::Case statement{parse_expression(tokens_), {}, {}};
    tokens_.expect("of", "after the subject of 'case'");
    tokens_.expect("{", "before the cases");
    try {
      parse_arms(statement);
    } catch (const SyntaxError&) {
      while (!tokens_.at("}") && !tokens_.at_end() && !at_declaration_keyword(tokens_)) skip_statement(tokens_);
    }
    tokens_.expect("}", "after the cases");
    return statement;
  }

  void parse_arms(syntax::Case& statement) {
    while (!tokens_.at("}")) {
      if (tokens_.accept("otherwise")) {
        tokens_.expect(":", "after 'otherwise'");
        statement.otherwise = parse_body("otherwise");
        if (!tokens_.at("}")) tokens_.fail("'}'", "'otherwise' must be the last case");
        return;
      }
      syntax::Case::Arm arm;
      do {
        arm.labels.push_back({parse_case_label(tokens_), std::nullopt});
        if (tokens_.accept("..")) arm.labels.back().last = parse_case_label(tokens_);
      } while (tokens_.accept(","));
      tokens_.expect(":", "after the labels");
      arm.body = parse_body("case");
      statement.arms.push_back(std::move(arm));
    }
  }

  syntax::Assignment parse_assignment() {
    const std::string_view word = tokens_.peek().text;
    if (tokens_.peek(1).kind == TokenKind::word) {
      const std::string advice = foreign_word_advice(word);
      const std::vector<std::string> starts{"boolean", "int", "float", "neighbour", "if", "for", "iterate"};
      tokens_.fail("a statement", advice.empty() ? suggestion(word, starts) : advice);
    }
    syntax::Assignment assignment{parse_reference(tokens_), {}};
    if (!tokens_.accept("=")) {
      const bool compound = tokens_.peek(1).text == "=" || tokens_.peek(1).text == tokens_.peek().text;
      tokens_.fail("'=' in an assignment",
                   compound ? fmt::format("write it out: {0} = {0} {1} ..., with the whole value in brackets", word,
                                          tokens_.peek().text)
                            : "");
    }
    assignment.value = parse_expression(tokens_);
    tokens_.expect_terminator(";", "after the assignment");
    return assignment;
  }

  TokenStream& tokens_;
};

}  // namespace

Block parse_block(TokenStream& tokens) {
  const Span opening = tokens.expect("{", "to open a block").span;
  Block block;
  while (!tokens.accept("}")) {
    if (tokens.at_end() || (at_declaration_keyword(tokens) && tokens.at_line_start() && tokens.peek(1).text != "=")) {
      tokens.diagnostics().error(tokens.peek().span, "expected '}'").note(opening, "to close this block");
      if (tokens.at_end()) throw ParseAbandoned{};
      break;
    }
    try {
      block.push_back(StatementParser(tokens).parse());
    } catch (const SyntaxError&) {
      do {
        skip_statement(tokens);
      } while (tokens.at("else"));
    }
  }
  return block;
}

Type parse_type(TokenStream& tokens) {
  const auto type = type_named(tokens.peek().text);
  if (!type) tokens.fail("a type: boolean, int, float or neighbour", foreign_word_advice(tokens.peek().text));
  tokens.take();
  return *type;
}

syntax::Variable parse_variable(TokenStream& tokens) {
  syntax::Variable variable{parse_type(tokens), expect_name(tokens, "a name after the type"), std::nullopt};
  if (tokens.accept("=")) variable.initial = parse_expression(tokens);
  tokens.expect_terminator(";", "after the declaration");
  return variable;
}

bool at_declaration_keyword(const TokenStream& tokens) {
  return tokens.at("function") || tokens.at("dimension") || tokens.at("neighbourhood") || tokens.at("state") ||
         tokens.at("updater") || tokens.at("mapper") || tokens.at("initialiser");
}

void skip_statement(TokenStream& tokens) {
  int depth = 0;
  while (!tokens.at_end() && (depth > 0 || !tokens.at("}"))) {
    const std::string_view text = tokens.take().text;
    depth += text == "{" ? 1 : text == "}" ? -1 : 0;
    if (depth == 0 && (text == ";" || text == "}")) return;
  }
}

std::string foreign_word_advice(std::string_view word) {
  if (word == "while") return "Hipster's loops are 'for' and 'iterate'";
  if (word == "bool") return "did you mean 'boolean'?";
  if (word == "double") return "did you mean 'float'? It has double precision";
  if (word == "neighbor") return "did you mean 'neighbour'?";
  return "";
}

}  // namespace biota::dsl::hipster
