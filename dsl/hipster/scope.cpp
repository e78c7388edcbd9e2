#include "dsl/hipster/scope.hpp"

#include <fmt/format.h>

#include <numbers>

#include "base/text.hpp"

namespace biota::dsl::hipster {

const std::vector<Builtin>& prelude() {
  using cell::Op;
  constexpr Type i = Type::integer;
  constexpr Type f = Type::real;
  static const std::vector<Builtin> builtins{
      {"abs", {i}, i, Op::abs, Op::float_abs},
      {"fabs", {f}, f, Op::float_abs},
      {"sin", {f}, f, Op::sin},
      {"cos", {f}, f, Op::cos},
      {"tan", {f}, f, Op::tan},
      {"asin", {f}, f, Op::asin},
      {"acos", {f}, f, Op::acos},
      {"atan", {f}, f, Op::atan},
      {"atan2", {f, f}, f, Op::atan2},
      {"tanh", {f}, f, Op::tanh},
      {"exp", {f}, f, Op::exp},
      {"log", {f}, f, Op::log},
      {"log10", {f}, f, Op::log10},
      {"round", {f}, i, Op::round},
      {"floor", {f}, i, Op::floor},
      {"ceil", {f}, i, Op::ceil},
      {"rnd", {i}, i, Random::Kind::int_below, {}, "for a float from 0 up to x, write frnd() * x"},
      {"frnd", {}, f, Random::Kind::unit_float},
      {"noise", {}, f, Random::Kind::noise},
      {"chance", {f}, Type::boolean, Random::Kind::chance},
      {"gauss", {}, f, Builtin::Special::gauss},
      {"xpos", {}, i, cell::Coordinate::x},
      {"ypos", {}, i, cell::Coordinate::y},
      {"generation", {}, i, cell::Coordinate::generation},
      {"swap", {Type::neighbour}, Type::none, Builtin::Special::swap},
      {"min", {i, i}, i, Op::min, Op::float_min},
      {"max", {i, i}, i, Op::max, Op::float_max},
      {"sqrt", {f}, f, Op::sqrt},
      {"pow", {f, f}, f, Op::pow},
      {"band", {i, i}, i, Op::bit_and},
      {"bor", {i, i}, i, Op::bit_or},
      {"bxor", {i, i}, i, Op::bit_xor},
      {"bnot", {i}, i, Op::bit_not},
      {"shl", {i, i}, i, Op::shift_left},
      {"shr", {i, i}, i, Op::shift_right},
      {"rgb", {i, i, i}, i, Op::rgb},
  };
  return builtins;
}

std::string_view describe(Symbol::Kind kind) {
  constexpr std::string_view descriptions[] = {"a constant", "a variable",          "a loop variable", "a state field",
                                               "a function", "a built-in function", "an initialiser",  "a kernel"};
  return descriptions[static_cast<int>(kind)];
}

Scopes::Scopes(Diagnostics& diagnostics) : diagnostics_(diagnostics), levels_(2) {
  int index = 0;
  for (const Builtin& builtin : prelude()) levels_[0][builtin.name] = {Symbol::Kind::builtin, builtin.result, index++};
  levels_[0]["me"] = {Symbol::Kind::constant, Type::neighbour};
  levels_[0]["pi"] = {Symbol::Kind::constant, Type::real, 0, Value::of(std::numbers::pi)};
}

void Scopes::declare(const Token& name, Symbol symbol) {
  symbol.declared = name.span;
  const auto [entry, added] = levels_.back().emplace(name.text, symbol);
  if (added) return;
  diagnostics_.error(name.span, fmt::format("'{}' is declared more than once in this scope", name.text))
      .note(entry->second.declared.value_or(name.span), "the first declaration is here");
  entry->second = symbol;
}

std::optional<Symbol> Scopes::find(std::string_view name) const {
  for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
    if (const auto found = level->find(name); found != level->end()) return found->second;
  }
  return std::nullopt;
}

std::optional<Symbol> Scopes::resolve(const Token& name, bool is_called) {
  if (const std::optional<Symbol> found = find(name.text)) return found;
  if (diagnostics_.saturated()) return std::nullopt;
  Diagnostic& error = diagnostics_.error(name.span, fmt::format("'{}' is not declared at this point", name.text));
  if (const auto later = announced_.find(name.text); later != announced_.end()) {
    error.note(later->second, "it is declared here").help("a name can be used only after its whole declaration");
    if (later->second.begin < name.span.begin) error.advice += ", so there is no recursion";
    return std::nullopt;
  }
  error.help(is_called ? advice_for_function(name.text) : advice_for_value(name.text));
  return std::nullopt;
}

std::vector<std::string> Scopes::names_where(const std::function<bool(std::string_view, const Symbol&)>& test) const {
  std::vector<std::string> names;
  for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
    for (const auto& [name, symbol] : *level) {
      if (test(name, symbol)) names.emplace_back(name);
    }
  }
  return names;
}

std::string Scopes::advice_for_value(std::string_view word) const {
  std::vector<std::string> values = names_where([&](std::string_view name, const Symbol& symbol) {
    // One letter turns a direction into another, as from NNE to NE.
    if (symbol.kind == Symbol::Kind::constant && symbol.type == Type::neighbour) return equal_in_any_case(name, word);
    return symbol.kind != Symbol::Kind::builtin && symbol.kind != Symbol::Kind::function;
  });
  values.insert(values.end(), {"true", "false"});
  return suggestion(word, values);
}

/// A built-in that is nearly the word is most likely another function, as sin is to sinh, so it is never proposed.
std::string Scopes::advice_for_function(std::string_view word) const {
  static const std::map<std::string_view, std::string_view> formulas{{"sinh", "(exp(x) - exp(-x)) / 2.0"},
                                                                     {"cosh", "(exp(x) + exp(-x)) / 2.0"},
                                                                     {"ln", "log(x)"},
                                                                     {"log2", "log(x) / log(2.0)"},
                                                                     {"exp2", "pow(2.0, x)"}};
  if (formulas.contains(word)) return fmt::format("for {}(x), write {}", word, formulas.at(word));
  const std::string near = suggestion(word, names_where([&](std::string_view name, const Symbol& symbol) {
                                        return symbol.kind == Symbol::Kind::function ||
                                               (symbol.kind == Symbol::Kind::builtin && equal_in_any_case(name, word));
                                      }));
  return near.empty() ? "the manual's page on Hipster lists the built-in functions, under Prelude" : near;
}

}  // namespace biota::dsl::hipster
