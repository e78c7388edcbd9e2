#include "dsl/hipster/parser.hpp"

#include <fmt/format.h>

#include <set>

#include "base/text.hpp"
#include "dsl/hipster/limits.hpp"
#include "dsl/hipster/parse_expression.hpp"
#include "dsl/hipster/parse_statement.hpp"
#include "dsl/hipster/tokens.hpp"

namespace biota::dsl::hipster {
namespace {

using Kind = syntax::Routine::Kind;

void parse_signature(TokenStream& tokens, syntax::Routine& function) {
  tokens.expect("(", "before the parameters");
  if (!tokens.at(")")) {
    do {
      function.parameters.push_back({parse_type(tokens), expect_name(tokens, "the parameter's name"), std::nullopt});
    } while (tokens.accept(","));
  }
  tokens.expect(")", "after the parameters");
  if (tokens.accept(":")) function.result = parse_type(tokens);
}

syntax::Routine parse_routine(TokenStream& tokens, Kind kind) {
  syntax::Routine routine{kind, tokens.previous()};
  if (kind == Kind::function || kind == Kind::initialiser) {
    routine.name = expect_name(tokens, fmt::format("the {}'s name", routine.name.text));
  }
  if (kind == Kind::function) parse_signature(tokens, routine);
  if (kind == Kind::mapper) routine.result = Type::integer;
  routine.body = parse_block(tokens);
  routine.closing_brace = tokens.previous().span;
  return routine;
}

syntax::Dimensions parse_dimensions(TokenStream& tokens) {
  syntax::Dimensions dimensions;
  tokens.expect("(", "after 'dimension'");
  do {
    dimensions.axes.push_back({parse_expression(tokens), tokens.accept("cyclic")});
  } while (tokens.accept(","));
  if (!tokens.accept(")")) tokens.fail("')' after the dimensions", suggestion(tokens.peek().text, {"cyclic"}));
  tokens.expect_terminator(";", "after the dimensions");
  return dimensions;
}

syntax::Neighbourhood parse_neighbourhood(TokenStream& tokens) {
  syntax::Neighbourhood neighbourhood;
  do {
    const syntax::Name name = expect_name(tokens, "a neighbour's name");
    tokens.expect("=", "after the neighbour's name");
    neighbourhood.members.push_back({name, parse_coordinates(tokens)});
    if (is_name(tokens.peek()) && tokens.peek(1).text == "=") tokens.fail("',' between neighbours");
  } while (tokens.accept(","));
  tokens.expect_terminator(";", "after the last neighbour");
  return neighbourhood;
}

syntax::State parse_state(TokenStream& tokens) {
  syntax::State state;
  tokens.expect("{", "after 'state'");
  while (!tokens.at("}") && !at_declaration_keyword(tokens)) {
    try {
      state.fields.push_back(parse_variable(tokens));
    } catch (const SyntaxError&) {
      skip_statement(tokens);
    }
  }
  tokens.expect_terminator("}", "after the state's fields");
  return state;
}

syntax::Measure parse_measure(TokenStream& tokens) {
  syntax::Measure measure{expect_name(tokens, "the measure's name")};
  tokens.expect("=", "after the measure's name");
  if (!is_name(tokens.peek()) || tokens.peek(1).text != "(")
    tokens.fail("count, sum, mean, min or max", "a measure reads: measure alive = count(age > 0);");
  measure.reducer = tokens.take();
  tokens.take();
  measure.value = parse_expression(tokens);
  tokens.expect(")", "after the value that is measured");
  tokens.expect_terminator(";", "after the measure");
  return measure;
}

syntax::Kernel parse_kernel(TokenStream& tokens) {
  const syntax::Name name = expect_name(tokens, "the kernel's name");
  tokens.expect("(", "before the kernel's radius");
  syntax::Kernel kernel{parse_expression(tokens)};
  tokens.expect(")", "after the kernel's radius");
  kernel.is_normalised = tokens.accept("normalised");
  if (!tokens.at("{")) tokens.fail("'{' before the kernel's body", suggestion(tokens.peek().text, {"normalised"}));
  kernel.weight = parse_routine(tokens, Kind::kernel);
  kernel.weight.name = name;
  kernel.weight.result = Type::real;
  for (const std::string_view offset : {"dx", "dy"}) {
    kernel.weight.parameters.push_back({Type::integer, name, std::nullopt});
    kernel.weight.parameters.back().name.text = offset;
  }
  return kernel;
}

syntax::Declaration parse_declaration(TokenStream& tokens) {
  const Token first = tokens.peek();
  if (type_named(first.text)) return {first, parse_variable(tokens)};
  if (tokens.accept("function")) return {first, parse_routine(tokens, Kind::function)};
  if (tokens.accept("updater")) return {first, parse_routine(tokens, Kind::updater)};
  if (tokens.accept("mapper")) return {first, parse_routine(tokens, Kind::mapper)};
  if (tokens.accept("initialiser")) return {first, parse_routine(tokens, Kind::initialiser)};
  if (tokens.accept("dimension")) return {first, parse_dimensions(tokens)};
  if (tokens.accept("neighbourhood")) return {first, parse_neighbourhood(tokens)};
  if (tokens.accept("state")) return {first, parse_state(tokens)};
  if (tokens.accept("measure")) return {first, parse_measure(tokens)};
  if (tokens.accept("kernel")) return {first, parse_kernel(tokens)};
  const std::string advice = foreign_word_advice(first.text);
  const std::vector<std::string> starts{"boolean", "int",     "float",       "neighbour", "function",
                                        "updater", "mapper",  "initialiser", "dimension", "neighbourhood",
                                        "state",   "measure", "kernel"};
  tokens.fail("a declaration", advice.empty() ? suggestion(first.text, starts) : advice);
}

}  // namespace

syntax::File parse(Diagnostics& diagnostics) {
  syntax::File file;
  if (diagnostics.source().text().size() > limits::source_bytes) {
    diagnostics.error({}, fmt::format("a Hipster program may be at most {}", format_bytes(limits::source_bytes)));
    return file;
  }
  TokenStream tokens(lexicon(), diagnostics);
  try {
    while (!tokens.at_end() && !diagnostics.saturated()) {
      const std::size_t start = tokens.position();
      try {
        file.declarations.push_back(parse_declaration(tokens));
      } catch (const SyntaxError&) {
        if (tokens.position() == start) tokens.take();
        if (!at_declaration_keyword(tokens) || !tokens.at_line_start()) skip_statement(tokens);
      }
    }
  } catch (const ParseAbandoned&) {
    file.declarations.clear();
  }
  return file;
}

bool looks_like_hipster(const Source& source) {
  if (source.text().size() > limits::source_bytes) return false;
  Diagnostics ignored(source);
  std::set<std::string_view> keywords;
  for (TokenStream tokens(lexicon(), ignored); !tokens.at_end() && keywords.size() < 2; tokens.take()) {
    if (at_declaration_keyword(tokens) && !tokens.at("function") && !tokens.at("state")) {
      keywords.insert(tokens.peek().text);
    }
  }
  return keywords.size() >= 2;
}

}  // namespace biota::dsl::hipster
