// Hipster's types.
#pragma once

#include <string_view>

#include "dsl/cell/value.hpp"

namespace biota::dsl::hipster {

using cell::Value;

/// `none` is the result of a function without one. `unknown` follows an error, and fits anywhere so that one
/// mistake is reported once. A neighbour's value is its place in the declaration, from 1, and `me` is 0.
enum class Type { boolean, integer, real, neighbour, none, unknown };

inline std::string_view type_name(Type type) {
  constexpr std::string_view names[] = {"boolean", "int", "float", "neighbour", "nothing", "unknown"};
  return names[static_cast<int>(type)];
}

inline bool is_numeric(Type type) { return type == Type::integer || type == Type::real; }

inline cell::Type cell_type(Type type) {
  return type == Type::boolean ? cell::Type::boolean : type == Type::real ? cell::Type::real : cell::Type::integer;
}

}  // namespace biota::dsl::hipster
