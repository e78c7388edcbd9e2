// Names in scope, from the prelude inward.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <unordered_map>

#include "dsl/common/lexer.hpp"
#include "dsl/hipster/program.hpp"

namespace biota::dsl::hipster {

struct Builtin {
  enum class Special { gauss, swap };

  std::string_view name;
  std::vector<Type> parameters;
  Type result = Type::integer;
  std::variant<cell::Op, Random::Kind, cell::Coordinate, Special> action;
  /// What `abs`, `min` and `max` do unless every argument is an int.
  std::optional<cell::Op> on_floats;
  /// For a function of one int, where to round a float would give another result than is meant.
  std::string_view advice_for_float;
};

const std::vector<Builtin>& prelude();

struct Symbol {
  enum class Kind { constant, variable, loop_variable, field, function, builtin, initialiser, kernel };

  Kind kind = Kind::constant;
  Type type = Type::unknown;
  /// The slot, or the index among constants, fields, functions, kernels or the prelude.
  int index = 0;
  Value value;
  /// Absent for the prelude.
  std::optional<Span> declared;
  bool is_varied = false;
};

/// "a constant", "a state field", ...
std::string_view describe(Symbol::Kind kind);

class Scopes {
 public:
  /// Opens an inner scope while it lives.
  class Inner {
   public:
    explicit Inner(Scopes& scopes) : scopes_(scopes) { scopes.levels_.emplace_back(); }
    Inner(const Inner&) = delete;
    Inner& operator=(const Inner&) = delete;
    ~Inner() { scopes_.levels_.pop_back(); }

   private:
    Scopes& scopes_;
  };

  /// Starts with the prelude and, inside it, an empty top level.
  explicit Scopes(Diagnostics& diagnostics);

  /// Reports a second declaration in one scope.
  void declare(const Token& name, Symbol symbol);

  /// Tells of a top-level name ahead of its declaration, so that an early use is explained.
  void announce(const Token& name) { announced_.emplace(name.text, name.span); }

  std::optional<Symbol> find(std::string_view name) const;
  /// The same, but it reports an undeclared name.
  std::optional<Symbol> resolve(const Token& name, bool is_called = false);

 private:
  /// Innermost first.
  std::vector<std::string> names_where(const std::function<bool(std::string_view, const Symbol&)>& test) const;
  std::string advice_for_value(std::string_view word) const;
  std::string advice_for_function(std::string_view word) const;

  Diagnostics& diagnostics_;
  std::vector<std::map<std::string_view, Symbol>> levels_;
  std::unordered_map<std::string_view, Span> announced_;
};

}  // namespace biota::dsl::hipster
