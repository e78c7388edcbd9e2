#include "dsl/hipster/tokens.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace biota::dsl::hipster {

const Lexicon& lexicon() {
  static const Lexicon symbols{{"&&", "||", "==", "!=", "<=", ">=", "..", "<", ">", "=", "+", "-", "*", "/",
                                "%",  "!",  "(",  ")",  "[",  "]",  "{",  "}", ",", ";", ":", "&", "|", "?"}};
  return symbols;
}

bool is_keyword(std::string_view word) {
  constexpr std::string_view keywords[] = {
      "all",    "boolean",     "cyclic", "dimension", "else",   "false",     "float",         "for",    "function",
      "if",     "initialiser", "int",    "iterate",   "mapper", "neighbour", "neighbourhood", "others", "over",
      "return", "state",       "step",   "then",      "to",     "true",      "updater"};
  return std::find(std::begin(keywords), std::end(keywords), word) != std::end(keywords);
}

bool is_name(const Token& token) { return token.kind == TokenKind::word && !is_keyword(token.text); }

std::optional<Type> type_named(std::string_view word) {
  for (const Type type : {Type::boolean, Type::integer, Type::real, Type::neighbour}) {
    if (word == type_name(type)) return type;
  }
  return std::nullopt;
}

syntax::Name expect_name(TokenStream& tokens, std::string_view what) {
  if (!is_name(tokens.peek())) tokens.fail(what, is_keyword(tokens.peek().text) ? "a keyword cannot be a name" : "");
  return tokens.take();
}

std::optional<syntax::Literal> read_number(std::string_view text) {
  const std::string prefix = lower_case(text.substr(0, 2));
  const int base = prefix == "0x" ? 16 : prefix == "0o" ? 8 : prefix == "0b" ? 2 : 10;
  if (base == 10 && text.find_first_of(".eE") != std::string_view::npos) {
    const auto value = parse_number<f64>(text);
    if (!value) return std::nullopt;
    return syntax::Literal{Type::real, Value::of(*value)};
  }
  const auto value = parse_number<u32>(base == 10 ? text : text.substr(2), base);
  if (!value) return std::nullopt;
  return syntax::Literal{Type::integer, Value::of(static_cast<i32>(*value))};
}

}  // namespace biota::dsl::hipster
