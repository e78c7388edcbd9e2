#include "dsl/hipster/scope.hpp"

#include <fmt/format.h>

#include "dsl/common/text.hpp"

namespace biota::dsl::hipster {

const std::vector<Builtin>& prelude() {
  using cell::Op;
  constexpr Type i = Type::integer;
  constexpr Type f = Type::real;
  static const std::vector<Builtin> builtins{
      {"abs", {i}, i, Op::abs},
      {"fabs", {f}, f, Op::float_abs},
      {"sin", {f}, f, Op::sin},
      {"cos", {f}, f, Op::cos},
      {"tan", {f}, f, Op::tan},
      {"asin", {f}, f, Op::asin},
      {"acos", {f}, f, Op::acos},
      {"atan", {f}, f, Op::atan},
      {"exp", {f}, f, Op::exp},
      {"log", {f}, f, Op::log},
      {"log10", {f}, f, Op::log10},
      {"round", {f}, i, Op::round},
      {"floor", {f}, i, Op::floor},
      {"ceil", {f}, i, Op::ceil},
      {"rnd", {i}, i, Random::Kind::int_below},
      {"frnd", {}, f, Random::Kind::unit_float},
      {"noise", {}, f, Random::Kind::noise},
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
                                               "a function", "a built-in function", "an initialiser"};
  return descriptions[static_cast<int>(kind)];
}

Scopes::Scopes(Diagnostics& diagnostics) : diagnostics_(diagnostics), levels_(2) {
  int index = 0;
  for (const Builtin& builtin : prelude()) levels_[0][builtin.name] = {Symbol::Kind::builtin, builtin.result, index++};
  levels_[0]["me"] = {Symbol::Kind::constant, Type::neighbour};
}

void Scopes::declare(const Token& name, Symbol symbol) {
  symbol.declared = name.span;
  const auto [entry, added] = levels_.back().emplace(name.text, symbol);
  if (added) return;
  diagnostics_.error(name.span, fmt::format("'{}' is declared more than once in this scope", name.text))
      .note(entry->second.declared.value_or(name.span), "the first declaration is here");
  entry->second = symbol;
}

std::optional<Symbol> Scopes::resolve(const Token& name) {
  for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
    if (const auto found = level->find(name.text); found != level->end()) return found->second;
  }
  if (diagnostics_.saturated()) return std::nullopt;
  Diagnostic& error = diagnostics_.error(name.span, fmt::format("'{}' is not declared at this point", name.text));
  if (const auto later = announced_.find(name.text); later != announced_.end()) {
    error.note(later->second, "it is declared here").help("a name can be used only after its whole declaration");
    if (later->second.begin < name.span.begin) error.advice += ", so there is no recursion";
    return std::nullopt;
  }
  std::vector<std::string> visible{"true", "false"};
  for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
    for (const auto& entry : *level) visible.emplace_back(entry.first);
  }
  error.help(suggestion(name.text, visible));
  return std::nullopt;
}

}  // namespace biota::dsl::hipster
