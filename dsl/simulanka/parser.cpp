#include "dsl/simulanka/parser.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "dsl/simulanka/parse_code.hpp"

namespace biota::dsl::simulanka {
namespace {

const Lexicon lexicon{.symbols = {"==", "!=", "<=", ">=", "&&", "||", "+", "-", "*", "/", "%", "=", "<",
                                  ">",  "!",  ".",  "{",  "}",  "(",  ")", "[", "]", ":", ";", ",", "@"},
                      .strings = true};

/// All but the last are obligatory.
const std::vector<std::string> block_names{"ENVIRONMENT", "SPECIES", "SPAWN",    "FITNESS",
                                           "MUTATE",      "EVOLVE",  "VISUALIZE"};

bool is_block_name(const Token& token) {
  return std::ranges::any_of(block_names, [&](const std::string& name) { return is_keyword(token, lower_case(name)); });
}

class FileParser {
 public:
  explicit FileParser(Diagnostics& diagnostics) : tokens_(lexicon, diagnostics) {}

  Syntax run() {
    try {
      while (!tokens_.at_end() && !tokens_.diagnostics().saturated()) block_or_skip();
    } catch (const ParseAbandoned&) {
      return {};
    }
    if (tokens_.diagnostics().error_count() > 0) return {};
    for (const std::string& name : block_names) {
      if (name != block_names.back() && !syntax_.blocks.contains(lower_case(name)))
        tokens_.diagnostics().error(tokens_.peek().span, fmt::format("the program has no {} block", name));
    }
    return std::move(syntax_);
  }

 private:
  void block_or_skip() {
    const std::size_t start = tokens_.position();
    try {
      if (!function()) block();
    } catch (const SyntaxError&) {
      if (tokens_.position() == start) tokens_.take();
      while (!tokens_.at_end() && !(tokens_.at_line_start() && is_block_name(tokens_.peek()))) tokens_.take();
    }
  }

  void twice(const Token& name) {
    tokens_.diagnostics().error(name.span, fmt::format("'{}' is given twice", name.text));
  }

  void block() {
    if (!is_block_name(tokens_.peek()))
      tokens_.fail("a block: " + list_words(block_names), suggestion(tokens_.peek().text, block_names));
    const Token& keyword = tokens_.take();
    const std::string name = lower_case(keyword.text);
    if (!syntax_.blocks.emplace(name, keyword.span).second && name != "species") twice(keyword);
    if (name == "environment" || name == "evolve") {
      std::set<std::string> names;
      members([&] { entry(name == "evolve" ? syntax_.evolve : syntax_.environment, names); });
    } else if (name == "mutate") {
      members([&] { mutation_rule(); });
    } else if (name != "species") {
      syntax_.code[name] = parse_braces(tokens_);
    } else if (tokens_.at("{")) {
      members([&] {
        if (!function()) species();
      });
    } else {
      species();
    }
  }

  /// Braces around whatever `member` reads, with or without separators.
  template <class Member>
  void members(const Member& member) {
    const Span open = tokens_.expect("{", "to start a block").span;
    while (!tokens_.accept("}")) {
      if (tokens_.at_end() || (is_block_name(tokens_.peek()) && tokens_.peek(1).text == "{"))
        tokens_.abandon(open, "this '{' is never closed");
      if (!tokens_.accept(",") && !tokens_.accept(";")) member();
    }
  }

  void entry(std::vector<Entry>& entries, std::set<std::string>& names) {
    const Token& name = parse_name(tokens_, "a name and its value");
    tokens_.expect(":", "after the name");
    if (!names.emplace(name.text).second) twice(name);
    entries.push_back({std::string(name.text), name.span, parse_expression(tokens_)});
  }

  void mutation_rule() {
    const std::string name = lower_case(tokens_.peek().text);
    if (name != "mutation" && name != "crossover")
      tokens_.fail("'mutation' or 'crossover'", suggestion(name, {"mutation", "crossover"}));
    if (syntax_.code.contains(name)) twice(tokens_.peek());
    tokens_.take();
    tokens_.expect(":", "after the rule's name");
    const bool is_empty = tokens_.at(",") || tokens_.at("}");
    syntax_.code[name] = is_empty ? Parsed{.op = Op::sequence} : parse_braces(tokens_);
  }

  bool function() {
    const bool starts = is_keyword(tokens_.peek(), "routine") || is_keyword(tokens_.peek(), "function");
    if (!starts || tokens_.peek(1).kind != TokenKind::word) return false;
    tokens_.take();
    const Token& name = parse_name(tokens_, "a name");
    FunctionSyntax function;
    std::set<std::string_view> names;
    for (bool open = tokens_.accept("("); open && !tokens_.accept(")");) {
      const Token& parameter = parse_name(tokens_, "a parameter");
      if (!names.insert(parameter.text).second) twice(parameter);
      function.parameters.emplace_back(parameter.text);
      if (!tokens_.at(")")) tokens_.expect(",", "between parameters");
    }
    function.body = parse_braces(tokens_);
    if (!syntax_.functions.emplace(name.text, std::move(function)).second) twice(name);
    return true;
  }

  void species() {
    const Token& name = parse_name(tokens_, "a species or a ROUTINE");
    if (syntax_.species_numbers.contains(std::string(name.text))) twice(name);
    SpeciesSyntax species{.name = std::string(name.text), .span = name.span};
    members([&] {
      if (function()) return;
      if (!is_keyword(tokens_.peek(), "routine")) return entry(species.properties, species.property_names);
      if (species.routine) twice(tokens_.peek());
      tokens_.take();
      tokens_.expect(":", "after 'routine'");
      Parsed call = parse_expression(tokens_);
      if (call.op != Op::name && call.op != Op::call)
        tokens_.diagnostics().error(call.span, "expected the name of a routine");
      call.op = Op::call;
      species.routine = std::move(call);
    });
    syntax_.species_numbers.emplace(species.name, syntax_.species.size());
    syntax_.species.push_back(std::move(species));
  }

  TokenStream tokens_;
  Syntax syntax_;
};

}  // namespace

bool looks_like_simulanka(const Source& source) {
  Diagnostics ignored(source);
  Lexer lexer(lexicon, ignored);
  const Token tokens[] = {lexer.next(), lexer.next(), lexer.next()};
  if (is_block_name(tokens[0]) && tokens[1].text == "{") return true;
  return tokens[1].kind == TokenKind::word && ((is_keyword(tokens[0], "species") && tokens[2].text == "{") ||
                                               is_keyword(tokens[0], "routine") || tokens[0].text == "FUNCTION");
}

Syntax parse_file(Diagnostics& diagnostics) { return FileParser(diagnostics).run(); }

}  // namespace biota::dsl::simulanka
